"""Runs the command as a user would, and compares what runs published."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import httpx
import pyarrow.parquet as pq

from tests.support import REPOSITORY
from warehouse.schema import published_tables

SPANWISE = (sys.executable, "-m", "flows.cli")
PATIENCE_S = 400
# One for all requests, since each new client takes a tenth of a second to load certificates.
HTTP = httpx.Client(trust_env=False, timeout=60, limits=httpx.Limits(max_keepalive_connections=0))


def environment(**variables):
    return os.environ | {"PYTHONPATH": str(REPOSITORY)} | {k: str(v) for k, v in variables.items()}


def spanwise(*arguments, cwd=None, **variables):
    done = subprocess.run(
        [*SPANWISE, *map(str, arguments)],
        env=environment(**variables),
        cwd=cwd,
        capture_output=True,
        encoding="utf-8",
        timeout=PATIENCE_S,
    )
    assert "Traceback" not in done.stdout + done.stderr, done.stderr
    return done


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def background(command, log, **variables):
    """A process that is ended, with its children, on leaving."""
    with log.open("w") as output:
        process = subprocess.Popen(
            [*map(str, command)],
            env=environment(**variables),
            cwd=log.parent,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def wait_for(condition, process=None):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if value := condition():
                return value
        assert process is None or process.poll() is None, f"{process.args} ended"
        time.sleep(0.3)
    raise TimeoutError(condition)


def call_prefect(method, address, body=None):
    """A server whose SQLite file is busy answers 503, and Prefect's own client asks again too."""

    def answer():
        found = HTTP.request(method, address, json=body)
        return found.status_code != httpx.codes.SERVICE_UNAVAILABLE and found

    return wait_for(answer).raise_for_status().json()


def ask_prefect(url, kind, **filters):
    return call_prefect("POST", f"{url}/{kind}/filter", filters)


def results_in(folder):
    """Every published table, less the id of the run that made it."""
    return {
        table.short_name: pq.read_table(folder / f"{table.short_name}.parquet")
        .drop_columns("run_id")
        .to_pylist()
        for table in published_tables()
    }


def assert_same_results(one, other):
    first, second = results_in(one), results_in(other)
    assert first["ranked_plan"]
    assert [name for name in first if first[name] != second[name]] == []
