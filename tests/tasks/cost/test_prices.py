import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr

from models.cost.learners import GRADIENT_BOOSTING, LEARNERS
from tests.cost_support import (
    PER_M2,
    TINY_SEARCH,
    assert_coherent,
    load_bridges,
    make_bridges,
    prices,
    scatter,
    true_multiplier,
)

BRIDGES = make_bridges(200)
REPLACEMENT = PER_M2 * BRIDGES["deck_area_m2"]


@pytest.fixture(autouse=True, scope="module")
def short_contests():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(LEARNERS, GRADIENT_BOOSTING, LEARNERS["log_linear"])
        patch.setattr("tasks.cost.training.QUICK_SEARCH", TINY_SEARCH)
        patch.setattr("tasks.cost.training.FULL_SEARCH", TINY_SEARCH)
        yield


def spent(work_kind, costs, count=150, **columns):
    records = {"bridge_id": BRIDGES["bridge_id"], "year": 2023, "work_kind": work_kind}
    costs = costs * scatter(len(BRIDGES), 0.1, seed=len(work_kind))
    return pd.DataFrame(records | {"cost": costs} | columns).head(count)


def priced(bench, *records, bridges=BRIDGES):
    load_bridges(bench, bridges)
    if records:
        bench.fill("core.repair_costs", pd.concat(records))
    bench.run("cost")
    return bench


def add_estimates(bench, work_code, costs):
    visits = {"bridge_id": BRIDGES["bridge_id"], "inspected_on": "2023-05-01"}
    bench.fill("core.inspections", visits | {"life": 0, "deck_state": 5})
    return bench.fill("core.cost_estimates", visits | {"work_code": work_code, "total_cost": costs})


def notes(bench, kind):
    return " ".join(bench.query("FROM analysis.notes WHERE kind = ?", [kind])["message"])


@pytest.fixture(scope="module")
def agency(new_bench):
    """Its overlays are dearer than the table, and its scour repairs rise as the index falls."""
    bench = new_bench()
    bench.configure("[treatments.deck_overlay]\ncost_per_m2 = 200")
    overlay = 200 * BRIDGES["deck_area_m2"] * true_multiplier(BRIDGES)
    index = np.resize(np.linspace(20, 80, 13), len(BRIDGES))
    scour = (0.05 * REPLACEMENT + 5e4) * (2 - index / 60)
    giant = BRIDGES.head(1).assign(bridge_id="giant", deck_area_m2=1e5)
    add_estimates(bench, "31", 0.5 * REPLACEMENT * true_multiplier(BRIDGES))
    return priced(
        bench,
        spent("Deck Overlay", overlay, count=200),
        spent("scour_repair", scour, scour_index_before=index),
        spent("seismic_retrofit", REPLACEMENT, count=5),
        spent("gilding", REPLACEMENT, count=2),
        bridges=pd.concat([BRIDGES, giant]),
    )


def test_money_spent_sets_the_price_of_the_work_it_names(agency):
    amounts, basis = prices(agency, "deck_overlay")
    truth = 200 * BRIDGES["deck_area_m2"] * true_multiplier(BRIDGES)
    assert np.abs(np.log(amounts[:-1, 2] / truth)).mean() < 0.05
    assert basis[:-1].str.endswith(" on money spent").all()
    assert basis.iloc[-1] == "unit costs at the level of money spent; outside the training range"
    assert_coherent(agency)


def test_records_of_one_treatment_do_not_price_others_of_its_kind(agency):
    assert set(prices(agency, "superstructure_preservation")[1]) == {"unit costs"}
    assert "superstructure_preservation" in notes(agency, "assumption")


def test_records_that_name_a_kind_price_all_its_treatments(workspace):
    priced(workspace, spent("preservation", 0.05 * REPLACEMENT, count=40))
    for treatment in ("deck_overlay", "superstructure_preservation"):
        assert prices(workspace, treatment)[1].str.contains("money spent").all()


@pytest.mark.parametrize("treatment", ["substructure_rehabilitation", "seismic_retrofit"])
def test_work_with_no_records_or_five_keeps_its_unit_costs(agency, treatment):
    assert set(prices(agency, treatment)[1]) == {"unit costs"}


def test_the_summary_says_what_was_not_used(agency):
    assert "too few of their kind, 5" in notes(agency, "information")
    assert 'unknown work, such as "gilding"' in notes(agency, "warning")
    counts = "SELECT sum(record_count) FROM analysis.cost_screening WHERE source = 'money spent'"
    assert agency.value(counts) == 200 + 150 + 5 + 2


def test_estimates_shape_prices_but_their_low_level_only_warns(agency):
    amounts = prices(agency, "replacement")[0][:-1, 0]
    assert amounts.sum() == pytest.approx(REPLACEMENT.sum(), rel=1e-3)
    assert spearmanr(amounts / REPLACEMENT, true_multiplier(BRIDGES)).statistic > 0.9
    assert "NBI estimates are far from the unit costs" in notes(agency, "warning")


def test_scour_has_its_own_model_and_costs_more_as_the_index_falls(agency, tmp_path):
    bench = agency.copy_to(tmp_path / "copy")
    with bench.connection() as connection:
        connection.execute("UPDATE core.inspections SET scour_index = 20")
    bench.run("cost")
    query = "SELECT scour_repair_cost FROM analysis.bridge_costs ORDER BY bridge_id"
    ratio = (bench.query(query) / agency.query(query))["scour_repair_cost"]
    assert ratio.min() >= 1
    assert ratio.median() == pytest.approx((2 - 20 / 60) / (2 - 50 / 60), rel=0.1)
    fits = bench.query("SELECT model FROM analysis.model_fits ORDER BY model")
    assert fits["model"].tolist() == [
        f"{name}_repair_cost" for name in ("ageing", "estimated", "scour")
    ]


def test_nightly_keeps_the_hyper_parameters_and_annual_searches_again(workspace):
    def stored():
        fit = workspace.query("FROM analysis.model_fits").iloc[0]
        return fit["searched"], json.loads(fit["hyper_parameters"]), fit["data_fingerprint"]

    costs = 0.2 * REPLACEMENT * true_multiplier(BRIDGES)
    priced(workspace, spent("rehabilitation", costs, 80))
    _, first, first_data = stored()
    assert workspace.run("cost") == []
    priced(workspace, spent("rehabilitation", 4 * costs, 200))
    searched, second, second_data = stored()
    assert (searched, second) == (False, first)
    assert second_data != first_data
    assert "drifted" in notes(workspace, "warning")
    assert re.search("stays in use|replaces", notes(workspace, "information"))
    workspace.run("cost", annual=True)
    searched, third, _ = stored()
    assert searched
    assert third != first


def test_money_spent_outranks_estimates_and_is_adjusted_by_the_index(workspace):
    workspace.configure('[cost]\nestimates = "level"')
    workspace.fill("core.price_index", {"year": [2013, 2023], "index_value": [100, 200]})
    add_estimates(workspace, "31", 0.3 * REPLACEMENT)
    amounts, basis = prices(
        priced(workspace, spent("replacement", REPLACEMENT, year=2013)), "replacement"
    )
    assert np.median(amounts[:, 0] / REPLACEMENT) == pytest.approx(2, rel=0.03)
    assert basis.str.contains("money spent").all()
    assert "outranked by money spent, 200" in notes(workspace, "information")


def test_an_undated_estimate_dates_from_when_it_was_first_given(workspace):
    workspace.fill("core.price_index", {"year": [2013, 2023], "index_value": [100, 200]})
    visits = pd.DataFrame({"bridge_id": BRIDGES["bridge_id"], "sum": 0.2 * REPLACEMENT}).merge(
        pd.DataFrame({"inspected_on": ["2013-05-01", "2023-05-01"]}), how="cross"
    )
    costs = visits.pop("sum")
    workspace.fill("core.inspections", visits.assign(life=0))
    workspace.fill("core.cost_estimates", visits.assign(work_code="31", total_cost=costs))
    found = priced(workspace).query("FROM analysis.cost_calibration").iloc[0]
    assert (found["record_count"], found["level_over_unit_cost"]) == (200, pytest.approx(0.4))


def test_perverse_records_still_give_coherent_prices(workspace):
    ratings = np.resize([3, 4, 5], len(BRIDGES))
    dearer_when_sound = REPLACEMENT * (ratings / 5) ** 3
    priced(
        workspace,
        spent("deck_rehabilitation", 0.8 * dearer_when_sound, rating_before=ratings),
        spent("replacement", 0.4 * REPLACEMENT),
    )
    assert_coherent(workspace)
    assert "cost.most_repair_share" in notes(workspace, "information")


def test_records_in_thousands_do_not_set_the_level(workspace):
    priced(workspace, spent("replacement", REPLACEMENT / 1000))
    assert prices(workspace, "replacement")[0][:, 0] == pytest.approx(REPLACEMENT, abs=1)
    assert "keeps the level of the unit costs" in notes(workspace, "warning")


def test_records_with_constant_factors_and_costs_give_finite_prices(workspace):
    bridges = BRIDGES[["bridge_id"]].assign(deck_area_m2=100.0)
    priced(workspace, spent("replacement", 1.0, 30).assign(cost=5e5), bridges=bridges)
    assert prices(workspace, "replacement")[0] == pytest.approx(5e5)


def test_a_bare_inventory_is_priced_from_the_settings(workspace):
    workspace.configure("[cost]\nreplacement_per_m2 = 1000\nunit_cost_year = 2022")
    given = {"bridge_id": ["d"], "attribute": "replacement_cost", "value": "7e6", "number": 7e6}
    workspace.fill("core.bridge_attributes", given)
    bridges = pd.DataFrame({"bridge_id": [*"abcd"], "deck_area_m2": [500, 20, None, 500]})
    bridges["defaults_used"] = ["daily_traffic", "daily_traffic, width_m", None, None]
    amounts, basis = prices(priced(workspace, bridges=bridges), "replacement")
    assert amounts[:, 0].tolist() == [520_000, 83_200, 312_000, 7e6]
    assert basis.tolist() == [
        "unit costs",
        *["unit costs; indicative, as the deck area is assumed"] * 2,
        "the owner's replacement_cost",
    ]
    assert "cost.default_deck_area_m2" in notes(workspace, "assumption")
    assert "cost.assumed_inflation" in notes(workspace, "assumption")
