import json
import random
import signal
import subprocess
import sys

import duckdb
import pytest

from tasks import prefect_tasks
from tasks.catalogue import ALL_STEPS
from tasks.run import open_run
from tests.command_support import assert_same_results, environment, results_in
from warehouse.schema import published_tables

pytestmark = pytest.mark.xdist_group("prefect")


@pytest.fixture(scope="module")
def nightly(server):
    driver = subprocess.Popen(
        [sys.executable, "-m", "tests.flows.doomed_runs"],
        env=environment(PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL="CRITICAL", **server),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    )

    def run(bench, **order):
        print(json.dumps({"workspace": str(bench.root), **order}), file=driver.stdin, flush=True)
        return json.loads(driver.stdout.readline())

    with driver:
        yield run


def files_of(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def finished_steps(bench):
    steps = bench.query("SELECT step, finished_at FROM meta.steps WHERE code_version <> 'older'")
    return set(steps.itertuples(index=False))


def test_a_run_killed_in_every_step_loses_nothing_and_ends_with_the_same_tables(
    nightly, small, tmp_path
):
    old_files = files_of(small.workspace.latest)
    # A corrected file and an upgrade give every step work to do.
    newest = small.inbox / "synthetic_nbi_2026.txt"
    newest.write_text(newest.read_text().replace(",7,7,", ",4,6,"))
    small.query("UPDATE meta.steps SET code_version = 'older'")
    untouched = small.copy_to(tmp_path / "untouched")
    reference = nightly(untouched, bare=True)
    assert reference["code"] == 0
    assert list(reference["calls"]) == ["ingest", *ALL_STEPS, "publish"]
    new_results = results_in(untouched.workspace.latest)
    assert new_results["ranked_plan"] != results_in(small.workspace.latest)["ranked_plan"]

    chance = random.Random(7)
    orders = [
        {"step": step, "call": chance.randint(1, calls), "delay_s": chance.uniform(0, 0.004)}
        for step, calls in reference["calls"].items()
    ]
    orders[-1:] = [
        {"step": "publish", "function": name} for name in ("write_feed", "seal_folder", "sync")
    ]
    orders.append({"step": "publish", "function": "reconcile"})
    assert len(orders) >= 20

    finished = set()
    for number, order in enumerate(orders):
        # Every tenth run, and the last, report to Prefect's server; the rest are spared the wait.
        assert nightly(small, bare=number % 10 > 0, **order)["code"] == -signal.SIGKILL, order
        assert finished <= (finished := finished_steps(small)), order
        assert files_of(small.workspace.latest) == old_files, order
        run_ids = " UNION ".join(
            f"SELECT run_id FROM {t.as_mart().name}" for t in published_tables()
        )
        assert len(small.query(run_ids)) == 1, order

    last = nightly(small)
    assert last["code"] == 0
    assert list(last["calls"]) == ["ingest", "publish"]
    assert_same_results(small.workspace.latest, untouched.workspace.latest)
    assert files_of(small.workspace.latest).keys() == old_files.keys()
    assert len(list(small.workspace.published_runs.iterdir())) == 2


def test_a_run_that_cannot_write_leaves_the_old_plan_and_the_next_one_publishes(nightly, small):
    old_files = files_of(small.workspace.latest)
    small.reconfigure("annual_budget = 1200000", "annual_budget = 900000")

    # A limit on file size fails a write just as a full disk does, and needs no privileges.
    for largest_file in (1_000, 60_000, 1_500_000):
        assert nightly(small, bare=True, largest_file=largest_file)["code"] == 1
        assert files_of(small.workspace.latest) == old_files
        assert small.value("SELECT max(budget) FROM marts.yearly_outlook") == 1_200_000

    assert nightly(small, bare=True)["code"] == 0
    assert small.feed("SELECT max(budget) FROM yearly_outlook").iloc[0, 0] == 900_000


def test_a_passing_fault_is_retried(nightly, small):
    small.reconfigure("[simulation]", "[report]\ntable_rows = 9\n[simulation]")
    assert nightly(small, hiccup_in="publish")["code"] == 0
    assert len(small.feed("FROM runs")) == 2


def test_a_retried_step_loads_the_warehouse_afresh(workspace, monkeypatch):
    """After a storage fault, DuckDB can refuse every query until the file is loaded again."""
    attempts = []

    def run_step(connection, *_):
        attempts.append(connection.execute("SHOW DATABASES").fetchall())
        if len(attempts) == 1:
            connection.execute("ATTACH ':memory:' AS lasts_until_closed")
            raise duckdb.IOException("Input/output error")

    def run_twice(run, name, work):
        with pytest.raises(duckdb.IOException):
            work()
        work()

    monkeypatch.setattr(prefect_tasks, "run_step", run_step)
    monkeypatch.setattr(prefect_tasks, "run_task", run_twice)
    with open_run(workspace.root, "nightly") as run:
        prefect_tasks.update_steps(run, ALL_STEPS[:1])
    assert attempts == [[("warehouse",)]] * 2
