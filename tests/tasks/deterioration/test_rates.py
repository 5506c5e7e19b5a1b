import json

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

from models.deterioration import recipes
from tests.deterioration_support import RATES, load_agency, make_bridges, make_inspections, notes

STEP = "deterioration.rates"
YEARS = [2010, 2016, 2022]
PRIOR_RATES = 1 / np.array([4, 10, 25, 25, 18, 12])
FIT = "FROM analysis.model_fits"
RATE_ROWS = "FROM analysis.deterioration_rates ORDER BY state"


def busy_roads(count=1500, seed=2):
    """Rates rise with traffic, by 0.4 per unit of its logarithm."""
    bridges = make_bridges(count)
    factors = np.exp(0.4 * (np.log1p(bridges.daily_traffic) - 8))
    return bridges, make_inspections(bridges, YEARS, factors=factors, seed=seed)


def retrain(bench, bridges, inspections, settings="", **scale):
    load_agency(bench, bridges, inspections, f"[deterioration]\n{settings}", **scale).run(STEP)
    return bench


@pytest.fixture(scope="module")
def trained(new_bench):
    return retrain(new_bench(), *busy_roads())


def test_a_real_effect_wins_and_is_stored_as_json(trained):
    fit = trained.query(FIT).iloc[0]
    assert fit.recipe.startswith("log_link")
    errors = json.loads(fit.scores)["ranked_probability_score"]
    assert len(errors) == 7
    assert errors[fit.recipe] < errors["plain_markov"]
    assert "log_daily_traffic" in json.loads(fit.parameters)["covariates"]


@pytest.mark.parametrize(
    ("choice", "column", "is_noted"),
    [("without_repair", "rates_per_year", True), ("observed", "observed_rates_per_year", False)],
)
def test_the_last_rating_is_aged_to_the_start_of_the_plan(workspace, choice, column, is_noted):
    bridges = make_bridges(1000)
    inspections = make_inspections(bridges, YEARS, rates=[0.2, 0.2, 0.1, 0.1, 0.002, 0.002])
    settings = f'recipe = "plain_markov"\nrates_until_plan = "{choice}"'
    rows = retrain(workspace, bridges, inspections, settings).query(
        "FROM analysis.component_forecasts ORDER BY bridge_id"
    )
    for row in rows.head(20).itertuples():
        rates = np.array(getattr(row, column))
        matrix = expm(5 * (np.diag(np.append(-rates, 0)) + np.diag(rates, 1)))
        np.testing.assert_allclose(row.start_probabilities, matrix[row.last_state], atol=1e-9)
    found, expected = (rows.last_state >= 5).sum(), rows.poor_probability.sum()
    rise = f"{found} bridges were poor when last inspected, but about {expected:.0f} are"
    assert (rise in notes(workspace)) == is_noted


def test_a_model_that_loses_to_no_change_is_a_warning(trained, workspace):
    bridges = make_bridges(500)
    before = make_inspections(bridges, YEARS[:2])
    copied_forward = before[500:].assign(inspected_on=pd.Timestamp(YEARS[2], 1, 1))
    retrain(workspace, bridges, pd.concat([before, copied_forward]), 'recipe = "plain_markov"')
    assert "worse than assuming no change" in notes(workspace)
    assert "no change" not in notes(trained)


def test_nightly_keeps_the_recipe_and_reports_drift_until_annual_searches(trained, tmp_path):
    first = trained.query(FIT).iloc[0]
    bridges, inspections = busy_roads(seed=3)
    bench = trained.copy_to(tmp_path / "copy")
    retrain(bench, bridges.assign(daily_traffic=20 * bridges.daily_traffic), inspections)
    nightly = bench.query(FIT).iloc[0]
    assert (nightly.recipe, nightly.searched) == (first.recipe, False)
    assert nightly.data_fingerprint != first.data_fingerprint
    assert f"{first.recipe} for deck (stays in use)" in notes(bench)
    drifted = bench.query("SELECT input FROM analysis.input_drift WHERE drifted")
    assert drifted.input.tolist() == ["log_daily_traffic"]
    bench.run(STEP, annual=True)
    assert bench.query(FIT).searched.all()


def test_one_inspection_per_bridge_recovers_the_rates(workspace):
    bridges = make_bridges(1500)
    rows = retrain(workspace, bridges, make_inspections(bridges, [2015])).query(RATE_ROWS)
    assert "typical rating is 12 years old" in notes(workspace)
    assert set(rows.basis) == {"plain_markov fitted to ratings since construction"}
    assert (np.abs(rows.observed_rate_per_year - RATES) < 3 * rows.standard_error_per_year).all()


def test_repairs_do_not_make_poor_bridges_long_lived(workspace):
    bridges = make_bridges(1500)
    inspections = make_inspections(bridges, range(1990, 2023, 8))
    inspections = inspections[inspections.inspected_on.dt.year > inspections.life_start_year]
    # Nearly all that would have been seen in the worst state are repaired first.
    repaired = (inspections.deck_state == 6) & (inspections.index % 10 > 0)
    inspections.loc[repaired, "deck_state"] = 0
    retrain(workspace, bridges, inspections, 'recipe = "plain_markov"')
    poor = workspace.query(RATE_ROWS).iloc[5]
    assert poor.observed_years > 30
    assert poor.unrepaired_years == pytest.approx(12)
    longest = "SELECT max(1 / rates_per_year[6]) FROM analysis.component_forecasts"
    assert workspace.value(longest) == pytest.approx(12)


def test_a_named_column_is_a_covariate_and_a_misspelt_or_constant_one_is_not(workspace):
    bridges = make_bridges(1500).assign(truck_pct=5.0)
    salted = np.arange(1500) % 2
    attributes = {"attribute": "deicing", "value": salted.astype(str), "number": salted}
    workspace.fill("core.bridge_attributes", {"bridge_id": bridges.bridge_id, **attributes})
    settings = 'recipe = "log_link"\ncovariates = ["deicing", "truck_pct", "skew"]'
    retrain(workspace, bridges, make_inspections(bridges, YEARS, factors=2.0**salted), settings)
    effect = workspace.query("FROM analysis.deterioration_effects").squeeze()
    assert effect.covariate == "deicing"
    assert abs(effect.effect - np.log(2)) < 3 * effect.standard_error
    assert "constant covariates were left out: truck_pct" in notes(workspace)
    assert 'Did you mean "skew_deg"?' in notes(workspace)


def assert_defaults_stand_in(bench, cause, bridge_count):
    forecasts = bench.query("FROM analysis.component_forecasts")
    assert forecasts.basis.tolist() == [f"default rates ({cause})"] * bridge_count
    np.testing.assert_allclose(np.stack(forecasts.rates_per_year) / PRIOR_RATES, 1)
    np.testing.assert_allclose(np.stack(forecasts.start_probabilities).sum(axis=1), 1)
    assert cause in notes(bench)


def test_five_records(workspace):
    bridges = make_bridges(5)
    retrain(workspace, bridges, make_inspections(bridges, [2022]))
    assert_defaults_stand_in(workspace, "too few records", 5)


def test_one_state_only(workspace):
    bridges = make_bridges(300)
    retrain(workspace, bridges, make_inspections(bridges, YEARS).assign(deck_state=2))
    assert_defaults_stand_in(workspace, "one state only", 300)


def stop_early(monkeypatch, when):
    fit = recipes.fit_hazard_model

    def hurried(observations, states, covariates, **options):
        limit = 1 if when(covariates) else 500
        return fit(observations, states, covariates, max_iterations=limit, **options)

    monkeypatch.setattr(recipes, "fit_hazard_model", hurried)


def test_no_fit_converges(workspace, monkeypatch):
    stop_early(monkeypatch, lambda covariates: True)
    retrain(workspace, *busy_roads(300))
    assert_defaults_stand_in(workspace, "the fit did not converge", 300)


def test_the_plain_model_stands_in_for_a_recipe_that_does_not_converge(workspace, monkeypatch):
    stop_early(monkeypatch, lambda covariates: covariates.shape[1])
    retrain(workspace, *busy_roads(300), 'recipe = "linear"')
    assert "linear did not converge, so plain_markov stands in" in notes(workspace)
    assert workspace.query(FIT).recipe.tolist() == ["plain_markov"]


def test_four_grades_one_component_no_years_and_an_unrated_bridge(workspace):
    bridges = make_bridges(400)
    inspections = make_inspections(bridges[1:], YEARS[1:], ("overall",), RATES[:3] / 3)
    inspections = inspections.drop(columns="life_start_year")
    retrain(workspace, bridges[["bridge_id", "in_service"]], inspections, ratings=[8, 6, 4, 3])
    rows = workspace.query("FROM analysis.component_forecasts ORDER BY bridge_id")
    assert rows.component.tolist() == ["overall"] * 400
    assert rows.basis[0].endswith("no rating, state assumed")
    shares = np.bincount(rows.last_state[1:]) / 399
    np.testing.assert_allclose(rows.start_probabilities[0], shares)
    assert "A bridge with no rating" in notes(workspace)
    # The second grade spans ratings 6 and 5, and so takes both their bounds.
    assert workspace.query(RATE_ROWS).bound_years.tolist()[1:] == [60, 12]
