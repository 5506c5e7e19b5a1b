"""Writes rows into a declared table, and refuses rows that break the declaration."""

from duckdb import DuckDBPyConnection

from warehouse.columnar import Rows, lent, to_arrow
from warehouse.schema import tables
from warehouse.schema.declaration import Column, Table
from warehouse.sql import identifier, literal


def clear(connection: DuckDBPyConnection, table_name: str, **part: str) -> None:
    """Delete every row, or those whose columns equal `part`."""
    where = " AND ".join(f"{identifier(name)} = ?" for name in part) or "true"
    connection.execute(f"DELETE FROM {tables()[table_name].name} WHERE {where}", [*part.values()])


def append(connection: DuckDBPyConnection, table_name: str, rows: Rows, **part: str) -> None:
    """Add rows. Columns in `part` take its values; other absent columns are NULL."""
    batch = to_arrow(rows)
    if batch.num_rows == 0:
        _require_declared(tables()[table_name], batch.column_names)
        return
    with lent(connection, "incoming_rows", batch):
        append_query(connection, table_name, "FROM incoming_rows", **part)


def append_query(connection: DuckDBPyConnection, table_name: str, query: str, **part: str) -> None:
    """Like `append`, with the rows of a query, which never leave the database."""
    table = tables()[table_name]
    names = connection.sql(query).columns
    _require_declared(table, names)
    sources = {name: identifier(name) for name in names}
    sources |= {name: literal(value) for name, value in part.items()}
    values = ", ".join(
        f"CAST({sources.get(column.name, 'NULL')} AS {column.type}) AS {identifier(column.name)}"
        for column in table.columns
    )
    typed = f"SELECT {values} FROM (\n{query}\n)"
    _check_values(connection, table, typed)
    connection.execute(f"INSERT INTO {table.name} BY NAME {typed}")


def _require_declared(table: Table, names: list[str]) -> None:
    if unknown := set(names) - set(table.column_names):
        raise ValueError(f"{table.name} declares no column {sorted(unknown)}")


def replace(connection: DuckDBPyConnection, table_name: str, rows: Rows, **part: str) -> None:
    clear(connection, table_name, **part)
    append(connection, table_name, rows, **part)


def check_key(connection: DuckDBPyConnection, table_name: str) -> None:
    table = tables()[table_name]
    if not table.key:
        return
    key = ", ".join(map(identifier, table.key))
    query = f"SELECT {key} FROM {table.name} GROUP BY ALL HAVING count(*) > 1 LIMIT 1"
    if repeated := connection.execute(query).fetchall():
        raise ValueError(f"{table.name} has more than one row for {table.key} = {repeated[0]}")


def _violations(column: Column) -> dict[str, str]:
    """SQL conditions that must not hold, by what each would mean."""
    name = identifier(column.name)
    is_list = column.type.endswith("[]")
    low, high = (f"list_min({name})", f"list_max({name})") if is_list else (name, name)
    found = {}
    if column.required:
        found["is missing"] = f"{name} IS NULL"
    if column.type.startswith(("DOUBLE", "FLOAT")):
        found["is not finite"] = f"NOT (isfinite({low}) AND isfinite({high}))"
    if column.allowed:
        allowed = ", ".join(map(literal, column.allowed))
        found["is not an allowed value"] = f"CAST({name} AS VARCHAR) NOT IN ({allowed})"
    # The margin admits rounding error, such as probabilities that sum to 1 + 2e-16.
    if column.minimum is not None:
        found[f"is below {column.minimum}"] = f"{low} < {column.minimum} - 1e-9"
    if column.maximum is not None:
        found[f"is above {column.maximum}"] = f"{high} > {column.maximum} + 1e-9"
    return found


def _check_values(connection: DuckDBPyConnection, table: Table, query: str) -> None:
    checks = [
        (column.name, fault, condition)
        for column in table.columns
        for fault, condition in _violations(column).items()
    ]
    if not checks:
        return
    # One aggregate for all the checks, since DuckDB is slow to set up dozens.
    cases = " ".join(f"WHEN {check[2]} THEN {number}" for number, check in enumerate(checks))
    [(first,)] = connection.execute(f"SELECT min(CASE {cases} END) FROM ({query})").fetchall()
    if first is not None:
        name, fault, condition = checks[first]
        broken = f"FROM ({query}) WHERE {condition}"
        [(count,)] = connection.execute(f"SELECT count(*) {broken}").fetchall()
        [row] = connection.execute(f"{broken} LIMIT 1").fetchall()
        raise ValueError(f"{table.name}.{name} {fault} in {count} rows, such as {row}")
