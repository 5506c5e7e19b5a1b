"""A small agency written straight into the tables that the flood and ageing steps read."""

import numpy as np
import pandas as pd

from models.hazard.flood.frequency import typical_river
from warehouse.sources.mapping.scales import SCALES

RIVER = typical_river(50, 3.5)
RATE = 0.06
REPLACEMENT, SCOUR_REPAIR = 1e6, 5e4
SETTINGS = "[plan]\nstart_year = 2027\n[simulation]\nruns = 2000\n"
ORDINARY = {
    "in_service": True,
    "life": 0,
    "latitude": 40.0,
    "longitude": -100.0,
    "over_water": True,
    "scour_code": "8",
    "last_inspected": pd.Timestamp("2022-04-01"),
    "scour_index": 700 / 9,
    "state": 2,
}


def peaks(gauge_id="river", latitude=40.0, years=100, factor=1.0, **columns):
    """A record that ends in 2020 and whose fit is close to the typical river."""
    ranks = np.random.default_rng(1).permutation(years) + 0.5
    return pd.DataFrame(
        {
            "gauge_id": gauge_id,
            "latitude": latitude,
            "longitude": -100.0,
            "water_year": np.arange(2021 - years, 2021),
            "peak_flow_m3s": factor * RIVER.flow(years / ranks),
            **columns,
        }
    )


def fill_bridges(bench, bridges, scale="nbi", components=("substructure",), settings=""):
    """`bridges` gives, by id, how each one differs from an ordinary bridge over water."""
    frame = pd.DataFrame([{"bridge_id": name, **ORDINARY, **own} for name, own in bridges.items()])
    states = SCALES[scale].frame()
    ids = {"bridge_id": frame["bridge_id"]}
    rates = np.full((len(frame), len(states) - 1), RATE)
    bench.configure(SETTINGS + settings)
    bench.fill("core.condition_states", states)
    bench.fill("core.bridges", frame.drop(columns=["scour_index", "state"]))
    bench.fill(
        "core.inspections",
        frame[["bridge_id", "life", "scour_index"]]
        .assign(inspected_on=frame["last_inspected"])
        .dropna(subset="inspected_on"),
    )
    bench.fill(
        "analysis.bridge_costs",
        ids | {"replacement_cost": REPLACEMENT, "scour_repair_cost": SCOUR_REPAIR},
    )
    forecasts = pd.DataFrame(
        {
            **ids,
            "last_state": frame["state"],
            "start_probabilities": list(np.eye(len(states))[frame["state"]]),
            **{f"{kind}rates_per_year": list(rates) for kind in ("", "renewed_", "observed_")},
        }
    )
    rows = pd.concat([forecasts.assign(component=component) for component in components])
    return bench.fill("analysis.component_forecasts", rows)


def risks(bench, hazard="flood"):
    query = "FROM analysis.bridge_risk WHERE hazard = ? ORDER BY bridge_id"
    return bench.query(query, [hazard]).set_index("bridge_id")


def notes(bench):
    return " ".join(bench.query("FROM analysis.notes")["message"])
