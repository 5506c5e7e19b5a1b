import subprocess
import sys

import pytest

from tasks.ingest import run
from tasks.ingest.withdrawal import restore_file, withdraw_file
from tests.nbi_support import inventory, put
from tests.support import REPOSITORY
from warehouse.errors import GateError, SettingsError

COSTS = "bridge_id,year,work_kind,cost,rating_before\n"
PEAKS = "gauge_id,water_year,peak_flow_m3s,codes,latitude,longitude\n"
FILES = {
    "nbi.txt": inventory(2019),
    "copy of nbi.txt": inventory(2019),
    "costs/paid.csv": COSTS
    + "24-B1,2018,paint,100,5\n"
    + '24-B2,2018,paint,"1.250,5O",5\n'
    + "24-B3,2018,paint,-1,77\n"
    + "24-B4,2018,paint,100,77\n"
    + "24-B1,2018,paint,100,5\n"
    + "24-B1,2018,paint,100,6\n"
    + "24-B5,2018.5,paint,100,5\n",
    "peaks.csv": PEAKS + "01,2000,50,,39,-77\n",
    "peaks from daily means.csv": PEAKS + "01,2000,30,1,,\n01,2001,20,1,,\n",
    "sites.csv": "gauge_id,name\n01,Mill Run\n",
    "empty.csv": "",
    "letter.txt": "Dear colleague\n",
    "broken.zip": b"PK\x03\x04 and no more",
    "~$open.xlsx": "lock",
}


@pytest.fixture(scope="module")
def loaded(new_bench):
    return put(new_bench(), FILES).ingest().close()


@pytest.fixture
def agency(loaded, tmp_path):
    return loaded.copy_to(tmp_path / "copy").keep_open()


def rows(bench, query):
    with bench.connection() as connection:
        return connection.execute(query).fetchall()


def warnings(bench):
    return " ".join(text for (text,) in rows(bench, "SELECT message FROM analysis.notes"))


def in_service(bench):
    return bench.value("SELECT count_if(in_service) FROM core.bridges")


def test_every_file_and_row_is_accounted_for(loaded):
    query = "SELECT * EXCLUDE (format, message) FROM analysis.data_quality ORDER BY ALL"
    assert rows(loaded, query) == [
        ("broken.zip", "unreadable", 0, 0, 0, 0, 0),
        ("copy of nbi.txt", "duplicate", 0, 0, 0, 0, 0),
        ("costs/paid.csv", "loaded", 7, 2, 1, 4, 1),
        ("empty.csv", "empty", 0, 0, 0, 0, 0),
        ("letter.txt", "unrecognised", 0, 0, 0, 0, 0),
        ("nbi.txt", "loaded", 100, 100, 0, 0, 0),
        ("peaks from daily means.csv", "loaded", 2, 2, 0, 0, 0),
        ("peaks.csv", "loaded", 1, 1, 0, 0, 0),
        ("sites.csv", "loaded", 1, 1, 0, 0, 0),
    ]
    for message in ("broken.zip is damaged", "empty.csv is empty", "letter.txt is in no format"):
        assert message in warnings(loaded)


def test_each_fault_has_its_line_column_value_and_rule(loaded):
    query = "SELECT * EXCLUDE (source_file, fault_count) FROM analysis.data_faults ORDER BY ALL"
    repeated = "is already on an earlier row, with other values"
    assert rows(loaded, query) == [
        (3, "24-B2", "quarantined", "cost", "1.250,5O", "is not a number"),
        (4, "24-B3", "quarantined", "cost", "-1", "is below 0"),
        (5, "24-B4", "blanked", "rating_before", "77", "is not between 0 and 9"),
        (7, "24-B1", "quarantined", "bridge_id", "24-B1, 2018, paint, 100.0", repeated),
        (8, "24-B5", "quarantined", "year", "2018.5", "is not a whole number of a usable size"),
    ]
    query = "SELECT cost, rating_before, source_line FROM core.repair_costs ORDER BY source_line"
    assert rows(loaded, query) == [(100, 5, 2), (100, None, 5)]


def test_true_peaks_beat_daily_means_and_gauges_gather_their_facts(loaded):
    assert rows(loaded, "SELECT peak_flow_m3s FROM core.peak_flows ORDER BY 1") == [(20,), (50,)]
    assert rows(loaded, "SELECT name, latitude FROM core.gauges") == [("Mill Run", 39)]


def test_a_quiet_night_reads_nothing_and_imports_no_data_library(loaded):
    before = rows(loaded, "FROM meta.loads ORDER BY ALL")
    script = f"""
import pathlib, sys
from tasks.ingest.run import Settings, Workspace, ingest_inbox
ingest_inbox(Workspace(pathlib.Path({str(loaded.root)!r})), Settings())
assert not {{"pandas", "great_expectations"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=REPOSITORY)
    assert rows(loaded, "FROM meta.loads ORDER BY ALL") == before


def test_a_corrected_file_replaces_its_earlier_version(agency):
    put(agency, {"costs/paid.csv": "bridge_id,year,work_kind,cost\n24-B2,2018,paint,1250.5\n"})
    agency.ingest()
    assert rows(agency, "SELECT bridge_id, cost FROM core.repair_costs") == [("24-B2", 1250.5)]
    assert rows(agency, "FROM meta.quarantine") == []
    assert "has lost columns since its last version: rating_before" in warnings(agency)


def test_broken_copies_and_an_emptied_inbox_lose_nothing(agency):
    (agency.inbox / "copy of nbi.txt").unlink()
    put(agency, {"nbi.txt": inventory(2019)[:5000], "peaks.csv": ""}).ingest()
    assert warnings(agency).count("Its earlier version stays in use") == 2
    for path in agency.inbox.rglob("*.*"):
        path.unlink()
    agency.ingest()
    assert "The inbox is empty" in warnings(agency)
    assert (in_service(agency), agency.value("SELECT count(*) FROM core.peak_flows")) == (100, 2)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (
            "next.txt",
            inventory(2021, changes={number: {"deck": "X"} for number in range(11)}),
            '11 of 100 rows.*line 2, column "DECK_COND_058": "X" is not a rating',
        ),
        ("next.txt", inventory(2021, range(89)), "Maryland shrinks from 100 .* to 89 in next.txt"),
        ("nbi.txt", inventory(2019, range(60)), "nbi.txt has shrunk from 100 bridges to 60"),
    ],
    ids=["bad rows", "smaller year", "smaller version"],
)
def test_the_gate_stays_shut_until_the_cause_is_mended(agency, name, content, message):
    before = rows(agency, "FROM core.bridges ORDER BY ALL")
    (agency.inbox / "copy of nbi.txt").unlink()
    put(agency, {name: content})
    for _ in range(2):
        with pytest.raises(GateError, match=message):
            agency.ingest()
    assert rows(agency, "SELECT source_file FROM analysis.data_quality WHERE status = 'held'") == [
        (name,)
    ]
    (agency.inbox / name).unlink()
    put(agency, {"nbi.txt": FILES["nbi.txt"]}).ingest()
    assert rows(agency, "FROM core.bridges ORDER BY ALL") == before
    assert rows(agency, "SELECT count(*) FROM raw.bridge_records") == [(100,)]


def test_a_setting_opens_the_gate_to_a_smaller_inventory(agency):
    put(agency, {"next.txt": inventory(2021, range(60))})
    assert in_service(agency.configure("[ingest]\nmax_shrink_share = 0.5").ingest()) == 60


def test_two_rating_scales_are_never_mixed(agency):
    mapping = (
        '[mappings.town]\nscale = "japan"\n[mappings.town.columns]\nbridge_id = "no"\n'
        'inspected_on = "day"\n[mappings.town.ratings]\noverall = "grade"\n'
    )
    put(agency, {"town.csv": "no,day,grade\n1,2020-01-05,II\n"}).configure(mapping)
    with pytest.raises(GateError, match=r"scale nbi and town\.csv on japan"):
        agency.ingest()


def test_no_bridges_is_said_plainly(workspace):
    with pytest.raises(GateError, match="is empty"):
        workspace.ingest()
    with pytest.raises(GateError, match=r"(?s)No file .* gives a bridge.*columns \(a, b\)"):
        put(workspace, {"table.csv": "a,b\n1,2\n"}).ingest()


def test_a_withdrawn_file_stays_out_until_it_is_restored(agency):
    count = "SELECT count(*) FROM core.repair_costs"
    with pytest.raises(SettingsError, match=r"Did you mean costs/paid\.csv"):
        withdraw_file(agency.workspace, agency.settings, "paid.csv")
    withdraw_file(agency.workspace, agency.settings, "costs/paid.csv")
    # This setting has every file read again.
    assert agency.configure('[ingest]\ndate_order = "day_first"').ingest().value(count) == 0
    restore_file(agency.workspace, agency.settings, str(agency.inbox / "costs/paid.csv"))
    assert agency.ingest().value(count) == 2


def test_an_interrupted_merge_changes_nothing_and_the_next_run_finishes_it(agency, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    put(agency, {"next.txt": inventory(2021, range(105))})
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(run, "write_quality", interrupt)
        agency.ingest()
    assert in_service(agency) == 100
    assert in_service(agency.ingest()) == 105


def test_a_file_that_fails_half_way_leaves_no_rows(agency, monkeypatch):
    monkeypatch.setattr("warehouse.sources.delimited.CHUNK_BYTES", 10)
    put(agency, {"more.csv": COSTS + "24-B7,2018,paint,1,5\n" + "x" * 1_100_000}).ingest()
    assert "more.csv: line 3 is longer" in warnings(agency)
    assert agency.value("SELECT count(*) FROM raw.repair_costs") == 2
