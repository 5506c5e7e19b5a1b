"""Runs a flow once from the command line."""

import importlib
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tasks.catalogue import ALL_STEPS
from tasks.summary import RunSummary
from tasks.terminal.console import progress
from tasks.workspaces import open_workspace
from warehouse.lock import hold


def run_once(folder: Path, annual: bool, verbose: bool) -> RunSummary:
    # Bad settings and a busy workspace are found before the seconds that Prefect takes to start.
    workspace, _ = open_workspace(folder)
    with hold(workspace, "spanwise run"), progress() as logger:
        if not verbose:
            os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        logger.info("starting Prefect")
        from flows import pipeline

        _start_server_while_importing()
        return (pipeline.annual if annual else pipeline.nightly)(workspace.root)


def _start_server_while_importing() -> None:
    """Prefect's temporary server takes seconds to start, which are free for our own imports."""
    from prefect import get_client
    from prefect.settings import get_current_settings

    if get_current_settings().api.url:
        return
    # Imported here first, so that the two threads never import at once.
    importlib.import_module("prefect.server.api.server")
    modules = ["warehouse.loading.reading", *(f"tasks.{step}" for step in ALL_STEPS)]
    with ThreadPoolExecutor(1) as pool:
        client = pool.submit(get_client, sync_client=True)
        for module in modules:
            if not client.done():
                importlib.import_module(module)
        client.result()
