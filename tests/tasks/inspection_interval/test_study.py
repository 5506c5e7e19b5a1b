import numpy as np
import pandas as pd
import pytest

from tasks.inspection_interval.legal_cap import legal_cap
from tasks.settings.inspection_interval import InspectionIntervalSettings
from tests.deterioration_support import notes

TABLE_3 = {18: [148, 33, 31, 4], 22: [47, 80, 70, 19], 32: [0, 13, 30, 71]}
MEMBERS = "bridge_id,member_id,member_type,thickness_mm,live_limit_mm,earthquake_across_limit_mm"
TREE = "bridge_id,gate,gate_type,at_least,input"
# Each but the first has one fault: its members' rows, its tree's rows, and what the message says.
SOUND = ["thin,chord,20,12,9", "thick,chord,50,30,", "post,vertical,12,8,"]
BRIDGES = {
    "sound": (SOUND, ["top,at_least,2,thin", "top,at_least,2,thick", "top,at_least,2,post"], None),
    "cycle": (SOUND, ["top,or,,a", "a,and,,b", "b,or,,a"], "cycle at gate"),
    "stranger": (SOUND, ["top,or,,thinn"], 'line 8) names the unknown member "thinn"'),
    "no_count": (SOUND, ["top,at_least,,thin"], "needs a number in at_least"),
    "mixed": (SOUND, ["top,or,,thin", "top,and,,post"], "differ in gate_type"),
    "lost_row": (SOUND, ["top,or,,thin", "top,xor,,post"], "risk could be understated"),
    "lost_value": (["thin,chord,20,12,nine"], [], "risk could be understated"),
    "too_thin": (["thin,chord,20,60,"], [], "live_limit_mm is 60"),
    "no_members": ([], [], "no rows of bridge_members"),
}


@pytest.fixture(scope="module")
def studied(new_bench):
    bench = new_bench()
    # Enough sound rows that the two bad ones do not stop the files at the data gate.
    filler = [f"m{number}" for number in range(60)]
    files = {
        "members": [MEMBERS, *(f"{id},{row}" for id, own in BRIDGES.items() for row in own[0])],
        "tree": [TREE, *(f"{id},{row}" for id, own in BRIDGES.items() for row in own[1])],
        "surveys": ["bridge_id,member_type,age_years,state,member_count"]
        + [
            f"sound,chord,{age},{state},{count}"
            for age, counts in TABLE_3.items()
            for state, count in enumerate(counts, start=1)
        ],
        "costs": ["bridge_id,inspection_cost,rebuild_cost,painting_cost,initial_cost"]
        + [f"{id},464e3,39.3e6,303e3,100e3" for id in BRIDGES],
        "bridges": ["bridge_id,inspected_on,year_built,length_m,width_m,deck_state"]
        + [f"{id},2024-05-01,2007,980,20,3" for id in BRIDGES],
    }
    files["members"] += [f"cycle,{name},chord,20,12," for name in filler]
    files["tree"] += [f"cycle,top,or,,{name}" for name in filler]
    for name, lines in files.items():
        (bench.inbox / f"{name}.csv").write_text("\n".join(lines) + "\n")
    bench.configure("[plan]\nstart_year = 2027\n[inspection_interval.legal_cap_months]\nfair = 60")
    bench.ingest().run("inspection_interval")
    return bench


@pytest.mark.parametrize("bridge_id", list(BRIDGES)[1:])
def test_a_faulty_bridge_gets_a_message_and_the_others_their_study(studied, bridge_id):
    query = "SELECT message FROM analysis.notes WHERE starts_with(message, ?)"
    assert BRIDGES[bridge_id][2] in studied.value(query, [f"Bridge {bridge_id} has no"])
    assert studied.query("FROM analysis.inspection_advice").bridge_id.tolist() == ["sound"]


def test_costs_add_up_and_the_advice_follows_from_them(studied):
    rows = studied.query("FROM analysis.inspection_intervals ORDER BY interval_years")
    assert rows.interval_years.tolist() == list(range(1, 51))
    assert rows.inspection_cost[0] + rows.fixed_cost[0] == pytest.approx(11.954e6, abs=500)
    risks = rows.normal_risk_cost + rows.emergency_risk_cost
    np.testing.assert_allclose(rows.total_cost, rows.life_cycle_cost + risks)
    advice = studied.query("FROM analysis.inspection_advice").squeeze()
    assert advice.optimum_years == rows.total_cost.idxmin() + 1 > 5
    near = rows.interval_years[rows.total_cost <= 1.01 * advice.total_cost]
    assert (advice.near_optimum_from_years, advice.near_optimum_to_years) == (min(near), max(near))
    assert (advice.legal_cap_months, advice.best_legal_years) == (60, 5)
    assert rows.within_legal_cap.sum() == 5
    assert "wind not assessed" in advice.basis


def test_each_member_names_its_governing_case_and_its_fallback(studied):
    rows = studied.query("FROM analysis.member_risk").set_index("member_id")
    assert rows.governing_case.to_dict() == {"post": "live", "thick": "live", "thin": "earthquake"}
    assert rows.survey_rates_per_year.thin == pytest.approx([0.0500, 0.0853, 0.0551], abs=5e-5)
    assert rows.basis.thin == "matched to surveys"
    assert "paths widened" in rows.basis.thick
    assert rows.basis.post.startswith("no surveys")
    assert "wider corrosion paths than the site's for 1 " in notes(studied)
    assert rows.risk_share.sum() == pytest.approx(1)
    # Evenly between the paths, the median rate is 0.20065 mm a year.
    assert rows.median_life_years.post == 40


def test_the_papers_rule_shows_less_risk(studied, tmp_path):
    risk = "SELECT normal_risk_cost FROM analysis.inspection_intervals WHERE interval_years = 7"
    paper = studied.copy_to(tmp_path / "paper")
    paper.configure(
        '[plan]\nstart_year = 2027\n[inspection_interval]\npolicy = "renew_all_at_risk"'
    )
    paper.run("inspection_interval")
    assert 0 < paper.value(risk) < studied.value(risk)


@pytest.mark.parametrize(
    ("facts", "setting", "months"),
    [
        ({}, {}, 48),
        ({"condition_class": "poor"}, {}, 24),
        ({"condition_class": "poor", "worst_rating": 3}, {}, 12),
        ({"condition_class": None}, {}, 24),
        ({"condition_class": "good"}, {"good": 72}, 72),
        ({"state_code": None}, {}, None),
        ({"state_code": None, "condition_class": "poor", "worst_rating": 3}, {"poor": 60}, 60),
        ({"legal_cap_months": 6}, {}, 6),
    ],
)
def test_legal_caps(facts, setting, months):
    fair = {"state_code": "24", "condition_class": "fair", "worst_rating": 6}
    bridge = pd.Series(fair | {"legal_cap_months": None} | facts)
    assert legal_cap(bridge, InspectionIntervalSettings(legal_cap_months=setting)).months == months


def test_the_demos_truss_is_studied_through_its_open_psa_tree(demo):
    demo.through("cost").run("inspection_interval")
    advice = demo.query("FROM analysis.inspection_advice").squeeze()
    assert advice.member_count == 179
    assert 1 < advice.optimum_years < 50
    assert "fault tree" not in advice.basis
