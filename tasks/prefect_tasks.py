"""The Prefect task of each step. Tasks take a run, not data, and caching is our own."""

import errno
import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection
from prefect import Task, get_run_logger
from prefect.cache_policies import NO_CACHE
from prefect.states import State

from tasks.catalogue import ALL_STEPS
from tasks.incremental import is_current, run_step
from tasks.run import Run
from warehouse.errors import SettingsError, is_out_of_space

_RETRIES = 2
_LASTING_FAULTS = {errno.EACCES, errno.ENOENT, errno.EROFS}
progress = logging.getLogger("spanwise")


def is_passing_fault(error: object) -> bool:
    """Whether trying again may help, as after a dropped connection or a storage hiccup."""
    is_lasting = is_out_of_space(error) or getattr(error, "errno", None) in _LASTING_FAULTS
    return isinstance(error, OSError | duckdb.IOException) and not is_lasting


def _should_retry(task: Task[Any, Any], task_run: Any, state: State[Any]) -> bool:
    return is_passing_fault(state.data)


def run_task(run: Run, name: str, work: Callable[[], object]) -> None:
    """Do `work` as a named Prefect task, retrying passing faults."""

    def timed() -> None:
        progress.info(name)
        started = time.perf_counter()
        work()
        run.step_seconds[name] = time.perf_counter() - started
        get_run_logger().info("%s took %.1f s", name, run.step_seconds[name])

    Task(
        timed,
        name=name,
        task_run_name=name,
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=_RETRIES,
        retry_delay_seconds=run.settings.monitoring.retry_delay_s,
        retry_condition_fn=_should_retry,
    )()


def update_steps(run: Run, names: Sequence[str]) -> None:
    """Run, in order, each step whose inputs, settings or code have changed."""
    remaining = iter(names)
    with ExitStack() as search:
        while name := _next_stale(run, search.enter_context(run.connect()), remaining):
            run_task(run, name, partial(_compute, run, name, search))


def _next_stale(run: Run, connection: DuckDBPyConnection, names: Iterator[str]) -> str | None:
    for name in names:
        if not is_current(connection, name, run.settings, run.annual_pass):
            return name
        get_run_logger().info("%s is up to date", name)
    return None


def _compute(run: Run, name: str, search: ExitStack) -> None:
    # Connecting is quick while the search's connection is open. Both then close, which frees
    # DuckDB's memory for the next step and lets a retry load the warehouse afresh.
    with search, run.connect() as connection:
        run_step(connection, name, run.settings, run.annual_pass)
        notes = connection.execute(
            "SELECT kind, message FROM analysis.notes WHERE step = ?", [name]
        ).fetchall()
    for kind, message in notes:
        get_run_logger().log(logging.WARNING if kind == "warning" else logging.INFO, "%s", message)


def require_steps_before(run: Run, name: str | None) -> None:
    """Stop a stage that was started alone from building on stale results. None means all."""
    with run.connect() as connection:
        if not connection.execute("FROM core.bridges WHERE in_service LIMIT 1").fetchone():
            raise SettingsError("No bridges are loaded. Run the ingest flow first.")
        for earlier in ALL_STEPS[: ALL_STEPS.index(name) if name else None]:
            if not is_current(connection, earlier, run.settings):
                raise SettingsError(
                    f"The step {earlier} is out of date, so {run.flow} cannot run alone. "
                    "Run the earlier flows first, or nightly."
                )
