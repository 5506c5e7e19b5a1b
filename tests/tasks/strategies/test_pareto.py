import numpy as np
import pandas as pd
import pytest

from tests.cost_support import PER_M2, load_bridges
from tests.strategies_support import GIRDER

IDS = ["fair", "poor", "strong", "typo"]
SETTINGS = f"""
[plan]
start_year = 2030
[studies]
bridges = {IDS[:2]}
[strategies]
generations = 2
"""


def studied(bench, more_settings=""):
    bench.configure(SETTINGS + more_settings)
    facts = {"deck_area_m2": 1687.5, "daily_traffic": 1000, "truck_pct": 10, "detour_km": 5}
    load_bridges(bench, pd.DataFrame({"bridge_id": IDS, "year_built": 1970} | facts))
    states, rates = [3, 6, 3, 3], np.tile([0.3, 0.2, 0.1, 0.1, 0.1, 0.1], (len(IDS), 1))
    forecasts = {"bridge_id": IDS, "component": "superstructure", "last_state": states}
    forecasts |= {f"{kind}rates_per_year": rates for kind in ("", "renewed_", "observed_")}
    forecasts["start_probabilities"] = np.eye(7)[states]
    bench.fill("analysis.component_forecasts", forecasts)
    girders = [
        GIRDER | {"bridge_id": "strong", "girder": "inner", "steel_area_mm2": 14_000},
        GIRDER | {"bridge_id": "strong", "girder": "edge", "prestress_mpa": None},
        GIRDER | {"bridge_id": "typo", "effective_depth_m": 3.0},
        GIRDER | {"bridge_id": "typo", "girder": "thin", "steel_area_mm2": 115},
        GIRDER | {"bridge_id": "gone"},
    ]
    bench.fill(
        "core.girders", pd.DataFrame(girders).assign(source_file="g.csv", source_line=range(2, 7))
    )
    bench.run("cost", "strategies")
    return bench


def warnings(bench):
    return " ".join(bench.query("FROM analysis.notes WHERE kind = 'warning'")["message"])


@pytest.fixture(scope="module")
def agency(new_bench):
    return studied(new_bench())


def test_the_index_comes_from_the_weakest_girder_or_else_from_condition(agency):
    studies = agency.query("FROM analysis.strategy_studies").set_index("bridge_id")
    assert studies.loc[["fair", "poor", "typo"], "initial_index"].tolist() == pytest.approx(
        [5, 3.8, 5]
    )
    girders = agency.query("FROM analysis.girder_reliability ORDER BY girder, limit_state")
    assert girders["limit_state"].tolist() == ["flexure", "flexure", "tension"]
    weakest = girders.loc[(girders["reliability_index"] - girders["target_index"]).idxmin()]
    assert studies.loc["strong", "initial_index"] == weakest["reliability_index"]
    assert studies.loc["strong", "index_source"] == weakest["limit_state"]
    assert "lane_load_kn_per_m" in weakest["basis"]


def test_bad_section_data_is_named_and_the_rest_is_published(agency):
    said = warnings(agency)
    assert "g.csv, row 4: this girder of typo was left out, because effective_depth_m" in said
    assert "row 5: this girder of typo was left out, because as described it could not" in said
    assert '"gone"' in said


def test_a_poor_bridge_is_repaired_at_once_at_the_plans_price(agency):
    row = agency.query(
        "FROM analysis.pareto_strategies JOIN analysis.strategy_studies USING (bridge_id) "
        "WHERE bridge_id = 'poor' AND strategy = 'no preventive work'"
    ).iloc[0]
    price = agency.value(
        "SELECT cost_by_state[6] FROM analysis.treatment_costs "
        "WHERE bridge_id = 'poor' AND treatment = 'superstructure_rehabilitation'"
    )
    assert (row["first_essential_year"], row["repair_cost"]) == (2030, price)
    assert row["construction_cost"] == 1687.5 * PER_M2

    # Eq. 8 to 10, for the closure that comes with each repair.
    settings = agency.settings
    users, days = (
        settings.valuation,
        settings.treatments.root["superstructure_rehabilitation"].closure_days,
    )
    running = (0.9 * users.car_cost_per_km + 0.1 * users.truck_cost_per_km) * 5 * 1000 * days
    hourly = 0.9 * users.car_cost_per_hour + 0.1 * users.truck_cost_per_hour
    detours = running + hourly * 5 * 1000 * days / users.detour_speed_kmh
    assert row["user_cost"] / row["essential_cost"] == pytest.approx(detours / price)

    # The deck is as large as Liu's, so each repair takes Table 1's quantities.
    factors = agency.query("FROM analysis.strategy_materials").set_index("material")
    assert factors.loc["concrete_m3", "essential_per_m2"] * 1687.5 == pytest.approx(1106.8)
    each = 1687.5 * factors["essential_per_m2"] @ factors["warming_kg_co2e"]
    assert row["warming_kg_co2e"] == pytest.approx(each * row["expected_essential_repairs"])


def test_each_bridge_has_its_four_choices_with_their_curves(agency):
    fronts = agency.query("FROM analysis.pareto_strategies")
    curves = agency.query("FROM analysis.strategy_curves")
    marks = ["is_cheapest", "is_safest", "is_greenest", "is_balanced"]
    assert set(fronts["bridge_id"]) == set(IDS)
    for bridge_id, front in fronts.groupby("bridge_id"):
        assert (front[marks].sum() == 1).all()
        assert front.loc[front["life_cycle_cost"].idxmin(), "is_cheapest"]
        assert front.loc[front["mean_reliability_index"].idxmax(), "is_safest"]
        assert front.loc[front["environmental_index"].idxmin(), "is_greenest"]
        charted = {"no preventive work", *front.loc[front[marks].any(axis=1), "strategy"]}
        assert set(curves.loc[curves["bridge_id"] == bridge_id, "strategy"]) == charted


def test_with_no_treatment_to_compare_the_step_says_so(workspace):
    studied(workspace, 'preventive_treatments = ["culvert_repair"]')
    assert "strategies.preventive_treatments" in warnings(workspace)
    assert workspace.query("FROM analysis.pareto_strategies").empty


def test_a_material_in_the_settings_changes_only_the_keys_given(workspace):
    workspace.configure("[strategies.materials.cement_t]\nwarming_kg_co2e = 500")
    materials = workspace.settings.strategies.materials
    assert materials["cement_t"].warming_kg_co2e == 500
    assert materials["cement_t"].essential_per_m2 == pytest.approx(56.8 / 1687.5)
    assert "changed in the settings" in materials["cement_t"].origin


def test_the_demo_studies_bridges_with_and_without_section_data(demo):
    studies = demo.through("strategies").query("FROM analysis.strategy_studies")
    assert {"condition"} < set(studies["index_source"])
    assert studies["hypervolume_ratio"].min() >= 0.99
