"""Files that describe the same bridges, jobs or gauges in different ways."""

import pytest

from tests.nbi_support import inventory, put

COSTS = "bridge_id,year,work_kind,cost\n"
PEAKS = "gauge_id,water_year,peak_flow_m3s\n"
PADDED = {number: {"number": f"{number + 1:015d}"} for number in range(100)}
SHORT = {number: {"number": number + 1} for number in range(100)}
MAPPING = """
[mappings.county]
scale = "nbi"
ratings.deck = "Deck"
columns = { bridge_id = "No.", inspected_on = "Date", length_m = "Length" }
defaults = { length_m = 12, width_m = 9, year_built = 2021 }
"""
FILES = {
    "2017.txt": inventory(2017),
    "2021.txt": inventory(2021, range(1, 100), {5: {"number": "NEW5"}}, substructure=3),
    "decks.csv": "bridge_id,inspected_on,deck_state\n24-B3,2021-06-14,1\n24-B4,2022-05-01,1\n",
    "widened.csv": "bridge_id,width_m\n24-B8,30\n",
    "positions.csv": "bridge_id,latitude,longitude\n24-B0,39,-77\n24-B5,39,-77\nB7,39,-77\n",
    "county.csv": "No.,Date,Length,Deck\n24-B2,2022-05-01,,6\nC1,2022-05-01,,6\nC2,2022-05-01,30,6",
    "costs.csv": COSTS + "24-B1,2020,rehab,700\n24-B1,2020,rehab,300\n24-B2,2020,paint,5\n",
    "costs, revised.csv": COSTS + "24-B2,2020,paint,50\n",
    "peaks.csv": PEAKS + "01589000,2020,10\n",
    "peaks, saved.csv": PEAKS + "1589000,2020,10\n1589000,2021,12\n",
}


def rows(bench, query):
    with bench.connection() as connection:
        return connection.execute(query).fetchall()


@pytest.fixture(scope="module")
def agency(new_bench):
    return put(new_bench(), FILES).configure(MAPPING).ingest()


@pytest.fixture(scope="module")
def bridges(agency):
    return agency.query("FROM core.bridges").set_index("bridge_id")


@pytest.fixture(scope="module")
def warnings(agency):
    return agency.value("SELECT string_agg(message) FROM analysis.notes WHERE kind = 'warning'")


def test_two_jobs_of_one_kind_both_load_but_another_files_sum_is_a_correction(agency, warnings):
    costs = rows(agency, "SELECT bridge_id, cost FROM core.repair_costs ORDER BY ALL")
    assert costs == [("24-B1", 300), ("24-B1", 700), ("24-B2", 50)]
    assert "Files disagree on 1 rows of repair_costs" in warnings


def test_a_default_never_overrides_another_files_real_value(bridges):
    names = ["length_m", "width_m", "year_built", "life", "defaults_used"]
    facts = bridges[names].fillna({"defaults_used": ""})
    assert facts.loc["24-B2"].tolist() == [30, 10.2, 1960, 0, ""]
    assert facts.loc["C1"].tolist() == [12, 9, 2021, 0, "length_m, width_m, year_built"]
    assert facts.loc["C2"].tolist() == [30, 9, 2021, 0, "width_m, year_built"]


def test_a_corrected_position_revives_no_bridge_and_follows_a_new_number(bridges):
    assert not bridges.in_service["24-B0"]
    assert "24-B5" not in bridges.index
    assert bridges.latitude["24-NEW5"] == 39


def test_one_column_is_enough_to_correct_a_bridge(bridges):
    assert bridges.loc["24-B8", ["length_m", "deck_area_m2"]].tolist() == [60, 1800]


def test_an_inspection_of_the_deck_alone_does_not_hide_a_poor_substructure(agency, bridges):
    assert set(bridges.condition_class[["24-B3", "24-B4"]]) == {"poor"}
    states = "SELECT deck_state, substructure_state FROM core.inspections"
    chosen = "bridge_id IN ('24-B3', '24-B4') AND inspected_on > '2021-01-01'"
    found = rows(agency, f"{states} WHERE {chosen} ORDER BY bridge_id, inspected_on")
    assert found == [(1, 6), (2, 6), (1, None)]


def test_a_correction_for_an_unknown_id_is_reported(warnings):
    assert "positions.csv adds bridges that have no size and no rating (1, such as B7)" in warnings


def test_a_gauge_without_its_leading_zero_is_the_same_gauge(agency):
    assert rows(agency, "SELECT gauge_id FROM core.gauges") == [("01589000",)]
    peaks = rows(agency, "SELECT gauge_id, water_year FROM core.peak_flows ORDER BY ALL")
    assert peaks == [("01589000", 2020), ("01589000", 2021)]


def test_numbers_that_lost_their_zeros_neither_double_nor_retire_bridges(workspace):
    files = {
        "2015.txt": inventory(2015, changes=PADDED),
        "2017 saved.csv": inventory(2017, changes=SHORT),
        "2019.txt": inventory(2019, changes=PADDED),
        "2021 some.csv": inventory(2021, [3], {3: {"number": 4, "built": 1960}}),
    }
    put(workspace, files).ingest()
    counts = "SELECT count(*), count_if(in_service), min(length(bridge_id)) FROM core.bridges"
    assert rows(workspace, counts) == [(100, 100, 18)]
    assert workspace.value("SELECT count(*) FROM core.inspections") == 301

    replaced = {1: {"number": 2, "built": 2022}}
    put(workspace, {"2023.csv": inventory(2023, changes=SHORT | replaced)}).ingest()
    assert rows(workspace, counts) == [(100, 100, 18)]
    assert workspace.value("SELECT sum(life) FROM core.bridges") == 1


@pytest.mark.parametrize("spoilt", [{"number": "1E+14"}, {"number": 8, "deck": "X"}])
def test_a_saved_row_that_is_set_aside_does_not_retire_its_bridge(workspace, spoilt):
    files = {
        "2019.txt": inventory(2019, changes=PADDED),
        "2021.csv": inventory(2021, changes=SHORT | {7: spoilt}),
    }
    put(workspace, files).ingest()
    assert rows(workspace, "SELECT count(*), bool_and(in_service) FROM core.bridges") == [
        (100, True)
    ]


def test_numbers_that_one_file_tells_apart_stay_apart(workspace):
    files = {
        "2019.txt": inventory(2019, changes={0: {"number": "012"}, 1: {"number": "12"}}),
        "2021.txt": inventory(2021, [1], {1: {"number": "12"}}),
    }
    put(workspace, files).ingest()
    assert workspace.value("SELECT count_if(in_service) FROM core.bridges") == 100
