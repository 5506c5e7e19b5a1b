import pytest

from tests.planning_support import fill_agency


@pytest.fixture(scope="session")
def unplanned_agency(new_bench):
    return fill_agency(new_bench(), 60, wear=1.0)


@pytest.fixture(scope="session")
def plan_agency(unplanned_agency, tmp_path_factory):
    """Plans a private copy of a small agency, with these further settings and core tables."""

    def plan(settings="", budget=3e6, **tables):
        bench = unplanned_agency.copy_to(tmp_path_factory.mktemp("planning") / "agency")
        bench.configure(
            f"[plan]\nstart_year = 2027\nannual_budget = {budget}\ntarget_gap = 0.05\n"
            + ("" if "budget_curve" in settings else "budget_curve = []\n")
            + settings
        )
        for name, rows in tables.items():
            bench.fill(name, rows)
        bench.run("planning.plan")
        return bench

    return plan


@pytest.fixture(scope="session")
def planned_agency(plan_agency):
    """Only read it."""
    return plan_agency()
