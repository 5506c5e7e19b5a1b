import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pytest

from warehouse import writing
from warehouse.columnar import to_arrays, to_arrow
from warehouse.database import digest, transaction

RISK = {"bridge_id": "a", "hazard": "flood"}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"annual_collapse_probability": 1.2}, "is above 1"),
        ({"expected_repair_cost": -5.0}, "is below 0"),
        ({"expected_repair_cost": np.inf}, "is not finite"),
        ({"hazard": "fire"}, "is not an allowed value"),
        ({"bridge_id": None}, "is missing"),
        ({"colour": "red"}, "declares no column"),
    ],
)
def test_a_result_that_breaks_its_declaration_is_refused(workspace, change, fault):
    with pytest.raises(ValueError, match=fault):
        workspace.fill("analysis.bridge_risk", [RISK | change])


def test_the_refusal_counts_every_row_with_the_first_fault(workspace):
    rows = [
        RISK | {"expected_repair_cost": 5.0},
        RISK | {"expected_repair_cost": -5.0},
        RISK | {"expected_repair_cost": -5.0, "hazard": "fire"},
        RISK | {"expected_repair_cost": 5.0, "hazard": "fire"},
    ]
    with pytest.raises(ValueError, match=r"hazard is not an allowed value in 2 rows, .*'fire'"):
        workspace.fill("analysis.bridge_risk", rows)


def test_a_repeated_key_fails_the_step(workspace):
    with workspace.step() as step:
        step.write("analysis.bridge_risk", [RISK, RISK])
        with pytest.raises(ValueError, match="more than one row"):
            step.finish()


def test_rows_once_written_are_not_held_until_the_transaction_ends(workspace):
    with workspace.connection() as connection, transaction(connection):
        before = pa.total_allocated_bytes()
        rows = {"year": 2000, "index_value": pc.add(np.ones(500_000), 1)}
        writing.append(connection, "core.price_index", rows)
        del rows
        assert pa.total_allocated_bytes() - before < 500_000


def test_a_matrix_survives_the_trip_through_a_list_column():
    matrix = np.array([[1.0, 2.0], [np.nan, np.nan], [3.0, np.nan]])
    table = to_arrow({"values": matrix})
    assert table["values"].to_pylist() == [[1, 2], None, [3, None]]
    np.testing.assert_array_equal(to_arrays(table)["values"], matrix)


def test_a_digest_ignores_order_but_not_values_swapped_between_rows(workspace):
    with workspace.connection() as connection:
        one, reordered, swapped = (
            digest(connection, f"VALUES {rows}")
            for rows in ("(1, 'a'), (2, 'b')", "(2, 'b'), (1, 'a')", "(1, 'b'), (2, 'a')")
        )
    assert one == reordered != swapped
