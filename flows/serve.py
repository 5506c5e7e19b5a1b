"""Runs the schedules, on the configured Prefect server or on one started here."""

import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import httpx
from prefect import serve
from prefect.schedules import Cron, Schedule
from prefect.settings import PREFECT_API_URL, temporary_settings
from prefect.types.entrypoint import EntrypointType

from flows.pipeline import annual, nightly
from tasks.settings.operations import ScheduleSettings
from warehouse.errors import SettingsError, SpanwiseError
from warehouse.workspace import Workspace

_START_TIMEOUT_S = 300


def serve_schedules(workspace: Workspace, schedule: ScheduleSettings) -> None:
    """Block, running one flow at a time, until interrupted."""
    name = re.sub(r"[^\w.-]+", "-", workspace.root.name)
    deployments = [
        flow.to_deployment(
            name,
            schedule=_cron(flow.name, expression, schedule.timezone),
            parameters={"workspace": str(workspace.root)},
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        for flow, expression in ((nightly, schedule.nightly), (annual, schedule.annual))
    ]
    with _server(schedule.port):
        serve(*deployments, limit=1)  # type: ignore[arg-type]


def _cron(key: str, expression: str, timezone: str) -> Schedule:
    try:
        return Cron(expression, timezone=timezone)
    except ValueError:
        raise SettingsError(
            f'schedule.{key} = "{expression}" is not a cron expression such as "0 2 * * *".'
        ) from None


@contextmanager
def _server(port: int) -> Iterator[None]:
    if PREFECT_API_URL.value():
        yield
        return
    _require_free(port)
    url = f"http://127.0.0.1:{port}/api"
    command = [sys.executable, "-m", "prefect", "server", "start"]
    command += ["--host", "127.0.0.1", "--port", str(port), "--analytics-off"]
    process = subprocess.Popen(command, env=os.environ | {"PREFECT_API_URL": url})
    try:
        _wait_until_healthy(process, url)
        with temporary_settings({PREFECT_API_URL: url}):
            yield
    finally:
        process.terminate()
        process.wait()


def _require_free(port: int) -> None:
    """Another server there would answer our health check, and be taken for our own."""
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise SettingsError(
            f"Port {port} cannot be used ({os.strerror(error.errno or 0)}). Set schedule.port, "
            "or set PREFECT_API_URL to use a Prefect server that is already there."
        ) from None


def _wait_until_healthy(process: subprocess.Popen[bytes], url: str) -> None:
    deadline = time.monotonic() + _START_TIMEOUT_S
    with httpx.Client(trust_env=False) as client:
        while process.poll() is None and time.monotonic() < deadline:
            time.sleep(0.5)
            with suppress(httpx.TransportError):
                if client.get(f"{url}/health").is_success:
                    return
    raise SpanwiseError(f"The Prefect server did not start at {url}. Its log is above.")
