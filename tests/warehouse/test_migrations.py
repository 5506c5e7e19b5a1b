import tarfile

import duckdb
import pytest

from tasks.publish.revision import roll_back
from tests.support import REPOSITORY, Bench
from warehouse import migrations
from warehouse.database import connect, digest
from warehouse.errors import SpanwiseError
from warehouse.schema import SCHEMAS, tables

COLUMNS = """
    SELECT schema_name, table_name, column_name, data_type, is_nullable
    FROM duckdb_columns() WHERE NOT internal ORDER BY ALL"""


@pytest.fixture
def version_1(tmp_path):
    """A 50-bridge demo as schema version 1 stored it, less its report. Never remake it."""
    with tarfile.open(REPOSITORY / "tests" / "fixtures" / "workspace-v1.tar.xz") as archive:
        # Filters came with Python 3.11.4, and Debian 12 has 3.11.2.
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(tmp_path / "v1")
    return Bench(tmp_path / "v1")


def contents(path):
    """A digest of each table's first-version columns."""
    with duckdb.connect(str(path), read_only=True) as connection:
        listed = connection.execute(
            "SELECT schema_name || '.' || table_name, "
            "string_agg('\"' || column_name || '\"', ', ') "
            "FROM duckdb_columns() WHERE NOT internal AND table_name <> 'schema_version' "
            "AND column_name <> 'added' GROUP BY ALL"
        ).fetchall()
        return {name: digest(connection, f"SELECT {kept} FROM {name}") for name, kept in listed}


def with_next_migration(monkeypatch, script):
    known = migrations.scripts()
    monkeypatch.setattr(migrations, "scripts", lambda: [*known, script])


def test_the_migrations_give_the_declared_schema(workspace):
    declared = duckdb.connect()
    declared.execute("".join(f"CREATE SCHEMA {schema};" for schema in SCHEMAS))
    declared.execute("".join(table.create_statement() for table in tables().values()))
    with workspace.connection() as migrated:
        assert migrated.execute(COLUMNS).fetchall() == declared.execute(COLUMNS).fetchall()


def test_a_workspace_of_version_1_opens_runs_and_rolls_back(version_1):
    first = version_1.workspace.latest.resolve().name
    plan = version_1.query("SELECT bridge_id, cost FROM marts.ranked_plan ORDER BY scenario, rank")
    assert len(plan) > 0
    summary = version_1.reconfigure("[monitoring]", "[report]\nbridges = 9\n[monitoring]").publish()
    assert (summary.last_run["status"], summary.plan["bridge_count"]) == ("published", 50)

    roll_back(version_1.workspace, version_1.settings, first)
    assert plan.equals(
        version_1.feed("SELECT bridge_id, cost FROM ranked_plan ORDER BY scenario, rank")
    )


def test_a_migration_backs_up_first_and_keeps_every_row(version_1, monkeypatch):
    before = contents(version_1.workspace.database)
    with_next_migration(monkeypatch, "ALTER TABLE core.bridges ADD COLUMN added INTEGER;")
    assert version_1.value("SELECT count(*) FROM core.bridges WHERE added IS NULL") == 50
    assert contents(version_1.workspace.backups / "warehouse-v1.duckdb") == before
    assert contents(version_1.workspace.database)["core.inspections"] == before["core.inspections"]


def test_a_migration_that_fails_changes_nothing(version_1, monkeypatch):
    before = contents(version_1.workspace.database)
    with_next_migration(monkeypatch, "DELETE FROM core.bridges; SELECT no_such_column;")
    with pytest.raises(duckdb.Error):
        version_1.query("SELECT 1")
    assert contents(version_1.workspace.database) == before


def test_a_warehouse_from_a_newer_version_is_refused_untouched(workspace):
    workspace.query("INSERT INTO meta.schema_version VALUES (999, now())")
    before = workspace.workspace.database.read_bytes()
    with pytest.raises(SpanwiseError, match="upgrade spanwise"):
        workspace.publish()
    assert workspace.workspace.database.read_bytes() == before


def test_a_file_that_is_no_warehouse_is_named_and_kept(workspace):
    workspace.workspace.database.write_text("notes")
    with pytest.raises(SpanwiseError, match=r"warehouse\.duckdb"), connect(workspace.workspace):
        pass
    assert workspace.workspace.database.read_text() == "notes"
