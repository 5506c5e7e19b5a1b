import pytest

from tests.earthquake_support import make_agency, make_catalogue


@pytest.fixture(scope="session")
def first_agency(new_bench):
    bench = make_agency(new_bench())
    return bench.fill("core.earthquakes", make_catalogue())


@pytest.fixture
def agency(first_agency, tmp_path):
    """Five like bridges amid a catalogue. Copying a warehouse is quicker than making one."""
    return first_agency.copy_to(tmp_path / "agency")
