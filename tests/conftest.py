import atexit
import gc
import os
import shutil
import sys

import pytest

os.environ.update(
    DO_NOT_TRACK="1",
    GX_ANALYTICS_ENABLED="false",
    PREFECT_SERVER_ANALYTICS_ENABLED="false",
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
)
os.environ.pop("PREFECT_API_URL", None)
# Test processes share the cores, so idle numerical threads must sleep rather than spin.
os.environ.update(OMP_WAIT_POLICY="passive", OPENBLAS_THREAD_TIMEOUT="4")

from tests.support import SHARED_DATA, Bench, SharedBench

REAL_SETTINGS = "[plan]\nstart_year = 2027\nannual_budget = 150e6\n"
DEMO_BRIDGES = 1000


def pytest_configure():
    # Dozens of processes import the same modules, and only the first should compile them.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    sys.dont_write_bytecode = False
    # Each full collection walks all the libraries' objects, which never die.
    gc.set_threshold(50_000, 20, 20)
    atexit.register(gc.freeze)


def pytest_collection_modifyitems(items):
    """The two longest groups start first. Beside them run tests that need none of the kernels,
    which would otherwise be waited for or compiled twice."""
    groups = {"prefect": 0, "browser": 1}

    def turn(item):
        if group := item.get_closest_marker("xdist_group"):
            return groups.get(group.args[0], 3)
        return 2 if item.nodeid.startswith(("tests/warehouse/sources", "tests/tasks/ingest")) else 3

    items.sort(key=turn)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def shared_data():
    if not SHARED_DATA.is_dir():
        pytest.skip("the public test data is not in ../shared/data")
    return SHARED_DATA


@pytest.fixture
def workspace(tmp_path, empty_warehouse):
    """An empty workspace of the test's own."""
    return start_from(empty_warehouse, tmp_path / "workspace")


def start_from(warehouse, root):
    bench = Bench(root)
    shutil.copyfile(warehouse, bench.workspace.database)
    return bench


@pytest.fixture(scope="session")
def new_bench(tmp_path_factory, empty_warehouse):
    """Makes an empty workspace, kept open, for a fixture that outlives one test."""
    return lambda: start_from(
        empty_warehouse, tmp_path_factory.mktemp("bench") / "agency"
    ).keep_open()


@pytest.fixture(scope="session")
def empty_warehouse(common_folder):
    """Copying one is much quicker than making one."""
    bench = Bench(common_folder / "empty")
    bench.query("SELECT 1")
    return bench.workspace.database


@pytest.fixture(scope="session")
def common_folder(tmp_path_factory):
    """A folder that all test processes share."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


def real_state(name, common_folder, shared_data):
    bench = SharedBench(common_folder / name)
    with bench.lock:
        if not bench.workspace.settings_file.exists():
            bench.add(*(shared_data / name).iterdir()).configure(REAL_SETTINGS)
    return bench


@pytest.fixture(scope="session")
def maryland(common_folder, shared_data):
    """Shared by all tests: call `through`, then only read, or take a copy."""
    return real_state("maryland", common_folder, shared_data)


@pytest.fixture(scope="session")
def oregon(common_folder, shared_data):
    return real_state("oregon", common_folder, shared_data)


@pytest.fixture(scope="session")
def demo(common_folder):
    from tasks.demo import make_demo

    bench = SharedBench(common_folder / "demo")
    with bench.lock:
        if not bench.workspace.settings_file.exists():
            make_demo(bench.workspace, DEMO_BRIDGES)
    return bench


@pytest.fixture(scope="session")
def small_published(common_folder):
    """A very small demo with one published run. Only read it."""
    bench = Bench(common_folder / "small")
    with bench.lock:
        if not bench.workspace.latest.exists():
            bench.make_small_demo().publish()
    return bench


@pytest.fixture
def small(small_published, tmp_path):
    """The same, as a copy of the test's own."""
    return small_published.copy_to(tmp_path / "small")
