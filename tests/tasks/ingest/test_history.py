"""Several years' files become one inventory with one history."""

import pandas as pd
import pytest

from tests.nbi_support import inventory, put
from warehouse.loading import inventory as merging
from warehouse.loading import staging

TWIN = {"length": 900, "built": 1970}
FILES = {
    "b.txt": inventory(
        2015,
        [*range(100), 200, 201, 202, 203],
        {3: {"inspected": "625"}, 200: TWIN, 201: TWIN, 202: {"number": "000777"}},
    ),
    "c.txt": inventory(2017, [*range(1, 100), 200, 201, 202, 203], {
        200: TWIN, 201: TWIN, 202: {"number": "000777"},
    }),
    "a.txt": inventory(2019, [*range(1, 100), 200, 201, 202, 203, 204], {
        1: {"inspected": "617", "deck": 4},
        2: {"built": 2018, "deck": 9},
        4: {"built": 1975},
        5: {"number": "NEW5"},
        6: {"longitude": "-00000007"},
        7: {"deck": "X"},
        200: TWIN | {"number": "EAST"},
        201: TWIN | {"number": "WEST"},
        202: {"number": "777", "length": 5000},
        204: {"number": "0204", "built": 2018},
        203: {"number": "FAR", "latitude": "39303000"},
    }),
    "update.txt": inventory(2021, [8], deck=3),
    "other state.txt": inventory(2012, range(10), state="99"),
    "moved.csv": "bridge_id,latitude,longitude\n24-B9,39.5,-77.25\n",
    "costs.csv": "bridge_id,year,work_kind,cost\n24-B5,2016,paint,100\n",
}  # fmt: skip


@pytest.fixture(scope="module")
def agency(new_bench):
    return put(new_bench(), FILES).ingest()


@pytest.fixture(scope="module")
def bridges(agency):
    return agency.query("FROM core.bridges").set_index("bridge_id")


@pytest.fixture(scope="module")
def inspections(agency):
    query = "SELECT *, year(inspected_on) AS year FROM core.inspections ORDER BY inspected_on"
    return agency.query(query).set_index("bridge_id")


def test_only_bridges_that_the_latest_whole_file_of_their_state_lacks_are_retired(bridges):
    assert set(bridges.index[~bridges.in_service]) == {"24-B0", "24-B200", "24-B201", "24-B203"}


def test_a_repeated_inspection_is_one_with_the_later_files_rating(inspections, bridges):
    rows = inspections.loc["24-B1", ["year", "deck_state", "source_file", "source_line"]]
    assert rows.to_numpy().tolist() == [[2015, 2, "b.txt", 3], [2017, 5, "a.txt", 2]]
    assert bridges.condition_class["24-B1"] == "poor"


def test_a_date_that_later_files_contradict_is_dropped(inspections):
    assert inspections.year["24-B3"].tolist() == [2017, 2019]


def test_a_replaced_bridge_starts_a_new_life_but_a_corrected_year_does_not(inspections):
    lives = inspections[["life", "life_start_year"]]
    assert lives.loc["24-B2"].to_numpy().tolist() == [[0, 1960], [0, 1960], [1, 2018]]
    assert lives.loc["24-B4"].to_numpy().tolist() == [[0, 1975]] * 3


def test_renumbered_bridges_keep_their_history_unless_the_match_is_in_doubt(agency, inspections):
    links = agency.query("FROM core.renumbered_bridges ORDER BY ALL")
    assert dict(zip(links.former_bridge_id, links.bridge_id, strict=True)) == {
        "24-000777": "24-777",
        "24-B5": "24-NEW5",
    }
    assert links.evidence[1] == "The same place, year built (1960) and length (45.0 m)"
    assert inspections.year["24-NEW5"].tolist() == [2015, 2017, 2019]
    assert agency.value("SELECT bridge_id FROM core.repair_costs") == "24-NEW5"


def test_a_bad_latest_row_leaves_the_bridge_as_last_known(bridges):
    assert bridges.longitude["24-B6"] == -77.5
    assert bridges.last_inspected["24-B7"] == pd.Timestamp("2017-06-01")


def test_small_files_update_their_own_bridges(bridges):
    assert bridges.condition_class["24-B8"] == "poor"
    assert bridges.loc["24-B9", ["latitude", "length_m", "skew_deg"]].tolist() == [39.5, 65, 15]


def test_neither_load_order_nor_shards_change_the_result(agency, workspace, monkeypatch):
    monkeypatch.setattr(merging, "SHARD_RECORDS", 100)
    monkeypatch.setattr(staging, "POOL_ROWS", 150)
    put(workspace, {name: FILES[name] for name in ("update.txt", "costs.csv", "c.txt")}).ingest()
    put(workspace, FILES).ingest()
    names = ("core.bridges", "core.inspections", "core.cost_estimates", "core.repair_costs")
    with agency.connection() as expected, workspace.connection() as found:
        for table in (*names, "analysis.data_quality", "analysis.data_faults", "analysis.notes"):
            query = f"FROM {table} ORDER BY ALL"
            assert found.execute(query).fetchall() == expected.execute(query).fetchall()


def test_districts_excerpts_and_cut_off_files_retire_nothing(workspace):
    files = {
        "north.txt": inventory(2019, range(100)),
        "south.txt": inventory(2020, range(100, 200), latitude="38153000"),
        "some of the south.txt": inventory(2020, range(100, 140), latitude="38153000"),
        "north, later.txt": inventory(2021, range(50))[:-40],
        "updates/spring.txt": inventory(2022, range(30)),
    }
    put(workspace, files).configure('[ingest]\npartial_files = ["updates"]').ingest()
    assert workspace.value("SELECT count_if(in_service) FROM core.bridges") == 200


def test_a_file_overwritten_by_the_next_years_stays_as_history(workspace):
    put(workspace, {"nbi.txt": inventory(2019)}).ingest()
    put(workspace, {"nbi.txt": inventory(2021, range(1, 100))}).ingest().ingest()
    counts = workspace.query("SELECT source_file, count(*) FROM core.inspections GROUP BY 1")
    assert dict(counts.to_numpy()) == {"nbi.txt as of 2019-06": 100, "nbi.txt": 99}
    assert workspace.value("SELECT count_if(in_service) FROM core.bridges") == 99
