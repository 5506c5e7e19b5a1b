import numpy as np
import pytest

from models.cost.pricing import INDICATIVE
from models.planning.bridges import COST_PARTS
from models.repair_timing.dynamic_program import cheapest
from models.repair_timing.study import Question, study
from tasks.repair_timing.inputs import load_bridges
from tasks.settings.repair_timing import RepairTimingSettings
from tests.network_support import bridge_ids, notes
from tests.planning_support import fill_agency

SCHEDULES = "FROM analysis.life_cycle_schedules ORDER BY bridge_id"
PARTS = [f"{part}_cost" for part in ("work", "disruption", *COST_PARTS)]
STUDY = f"[plan]\nstart_year = 2027\n[studies]\nbridges = {bridge_ids(8)}\n"


@pytest.fixture(scope="module")
def filled(new_bench):
    return fill_agency(new_bench(), 10).configure(STUDY)


@pytest.fixture
def agency(filled, tmp_path):
    return filled.copy_to(tmp_path / "agency")


def test_the_published_tables_agree_with_each_other(agency):
    agency.run("repair_timing")
    best = agency.query(SCHEDULES).set_index("bridge_id")
    assert best.index.tolist() == bridge_ids(8)
    total = best["expected_cost"].to_numpy()
    assert best[PARTS].sum(axis=1).to_numpy() == pytest.approx(total)
    assert (best["search_cost"] / (1 + best["search_gap"])).to_numpy() == pytest.approx(total)

    curves = agency.query("FROM analysis.life_cycle_cost_curves ORDER BY bridge_id, repair_count")
    assert curves.groupby("bridge_id")["expected_cost"].min().to_numpy() == pytest.approx(total)
    assert curves[curves["is_best"]]["repair_years"].tolist() == best["repair_years"].tolist()
    work = agency.query(
        "SELECT sum(work_cost / 1.04 ** (fiscal_year - 2027)) cost, min(fiscal_year) AS year "
        "FROM analysis.life_cycle_repairs GROUP BY bridge_id ORDER BY bridge_id"
    )
    assert work["cost"].tolist() == pytest.approx(best["work_cost"].tolist())
    assert work["year"].tolist() == best["first_repair_year"].tolist()
    assert agency.value("SELECT min(rating) FROM analysis.life_cycle_conditions") >= 4.5


def test_rebuilding_is_an_annuity_and_an_unassessed_hazard_is_null(agency):
    agency.query("DELETE FROM analysis.earthquake_exposure")
    agency.query(f"UPDATE analysis.flood_exposure SET collapse_probability = {[1e-4] * 7}")
    agency.run("repair_timing")
    best = agency.query(
        "FROM analysis.life_cycle_schedules JOIN analysis.bridge_costs USING (bridge_id)"
    )
    annuity = (1 - 1.04**-100) / (1 - 1 / 1.04)
    expected = 1e-4 * annuity * best["replacement_cost"].to_numpy()
    assert best["expected_rebuild_cost"].to_numpy() == pytest.approx(expected)
    assert best["earthquake_cost"].isna().all()
    assert best["basis"].str.endswith("earthquake risk not assessed").all()


def test_the_basis_names_what_was_assumed(agency):
    agency.query(
        "UPDATE analysis.bridge_costs SET basis = ? WHERE bridge_id = 'B000001'", [INDICATIVE]
    )
    agency.query(
        "UPDATE analysis.component_forecasts SET last_inspected = '2024-06-01' "
        "WHERE bridge_id > 'B000000'"
    )
    agency.run("repair_timing")
    basis = agency.query(SCHEDULES)["basis"]
    assert basis.str.contains("never rated").tolist() == [True] + [False] * 7
    assert basis.str.contains("indicative").tolist() == [False, True] + [False] * 6


def test_a_threshold_that_no_schedule_can_meet_is_explained(agency):
    agency.configure(f"{STUDY}[repair_timing]\nlowest_rating = 8.9").run("repair_timing")
    best = agency.query(SCHEDULES)
    assert set(best["status"]) == {"infeasible"}
    assert best["expected_cost"].isna().all()
    assert best["no_repair_cost"].notna().all()
    assert "No schedule keeps bridges such as B000000 at an expected rating of 8.9" in notes(agency)


def test_a_bridge_is_searched_alike_in_any_company(agency):
    agency.run("repair_timing")
    among_others = agency.query(SCHEDULES)["search_cost"][5]
    agency.configure(STUDY.replace(str(bridge_ids(8)), '["B000005"]')).run("repair_timing")
    assert agency.query(SCHEDULES)["search_cost"].tolist() == [among_others]


def test_the_search_is_within_one_percent_on_95_percent_of_200_maryland_bridges(maryland):
    ids = maryland.through("earthquake").query(
        "SELECT bridge_id FROM analysis.bridge_costs ORDER BY 1"
    )
    rng, settings = np.random.default_rng(0), RepairTimingSettings()
    effort = settings.least_years_between, settings.organisms, settings.iterations
    with maryland.step() as step:
        bridges = load_bridges(step, rng.choice(ids["bridge_id"], 200, replace=False).tolist())
        answers = [
            study(Question(each.life, settings.lowest_rating, *effort, rng)) for each in bridges
        ]
    gaps = np.array([each.searched.cost / cheapest(each.by_count).cost - 1 for each in answers])
    assert len(gaps) == 200
    assert gaps.min() > -1e-9
    assert (gaps <= 0.01).mean() >= 0.95
