import sys

import pytest

from tests.command_support import HTTP, background, free_port, wait_for


@pytest.fixture(scope="session")
def prefect_home(tmp_path_factory):
    return tmp_path_factory.mktemp("prefect")


@pytest.fixture(scope="session")
def own_prefect_home(tmp_path_factory):
    """For commands that start a server themselves. The first finds it empty."""
    return tmp_path_factory.mktemp("own-prefect")


@pytest.fixture(scope="session")
def server(prefect_home):
    """A real Prefect server on loopback, as the variables that point to it."""
    port = free_port()
    url = f"http://127.0.0.1:{port}/api"
    variables = {"PREFECT_HOME": prefect_home, "PREFECT_API_URL": url}
    command = [sys.executable, "-m", "prefect", "server", "start", "--no-ui", "--no-services"]
    command += ["--host", "127.0.0.1", "--port", port, "--analytics-off"]
    with background(command, prefect_home / "server.log", **variables) as process:
        wait_for(lambda: HTTP.get(f"{url}/health").is_success, process)
        yield variables
