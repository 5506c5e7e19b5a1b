import pytest

from tests.network_support import fill_rated_agency


@pytest.fixture(scope="session")
def rated_agency(new_bench):
    return fill_rated_agency(new_bench(), 100)


@pytest.fixture
def agency(rated_agency, tmp_path):
    """100 concrete bridges with forecasts and prices, and no roads."""
    return rated_agency.copy_to(tmp_path / "agency")
