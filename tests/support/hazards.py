"""Scenarios and SIFs, built by hand as validation would build them."""

import dataclasses
import functools

from siltools.ingest.calibration import shipped_calibration
from siltools.model.calibration import PARAMETERS
from siltools.model.case import Criteria, GroupPlan, Hazard, Part, SifCase, SubsystemPlan
from siltools.model.quantities import Distribution, InputId, Rating, Shape
from siltools.model.results.findings import Finding
from siltools.model.settings import Settings
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, MatrixCell, MinimumSil, Scenario, Tolerable
from siltools.model.tables.register import Sif
from siltools.model.voting import Voting

calibration = functools.cache(shipped_calibration)


def uniform(low, high):
    return Distribution(Shape.UNIFORM, (low, high))


def lognormal(median, error_factor):
    return Distribution(Shape.LOGNORMAL, (median, error_factor))


def mix(weights):
    return Distribution(Shape.MIX, tuple(weights), tuple(weights.values()))


def rating(value):
    if isinstance(value, dict):
        return Rating(str(value), tuple(value.items()))
    return Rating(value) if isinstance(value, str) else Rating(str(value), quantity=value)


def record(kind, key, shown, /, **cells):
    """Return a row whose distributions have their source."""
    for name, cell in cells.items():
        if isinstance(cell, Distribution):
            cells[name] = dataclasses.replace(cell, source=InputId(kind.table, key, name, shown))
    return kind(key=key, **cells)


def hazard(name="H1", *, graph=(), lopa=(), layers=(), sif_id=("SIF",), **cells):
    """Return a scenario.

    ``graph`` is C, F, P and W; ``lopa`` the initiating and tolerable frequencies; and each layer
    is its kind, tag, PFD and perhaps a justification.
    """
    cells |= dict(zip(PARAMETERS, graph, strict=False))
    cells |= dict(zip(("initiating_frequency", "tolerable_frequency"), lopa, strict=False))
    for column in (*PARAMETERS, "likelihood"):
        if cells.get(column) is not None:
            cells[column] = rating(cells[column])
    rows = tuple(
        record(
            Layer,
            f"{name}/{tag}/{kind}/{place}",
            tag or name,
            **dict(zip(("kind", "tag", "pfd", "justification"), (kind, tag, *rest), strict=False)),
        )
        for place, (kind, tag, *rest) in enumerate(layers)
    )
    return Hazard(record(Scenario, name, name, scenario_id=name, sif_id=sif_id, **cells), rows)


def criteria(graph="offshore", tolerable=(), matrix=(), minimum=None):
    """``tolerable`` rows are category, severity, frequency; ``matrix`` rows two codes, a SIL."""
    return Criteria(
        calibration(graph),
        tuple(
            record(Tolerable, f"{c}/{s}", s, category=c, severity=s, frequency=f)
            for c, s, f in tolerable
        ),
        tuple(MatrixCell(severity=s, likelihood=w, sil=sil) for s, w, sil in matrix),
        None if minimum is None else MinimumSil(function_type="PSD", sil=minimum),
    )


def subsystem(device_id, rate, *, voting="1oo1", interval=8760.0, tag="", ptc=1.0, **cells):
    """Return one group of like channels, with no common cause and no repair time."""
    device = record(Device, device_id, device_id, device_id=device_id, lambda_du=rate, **cells)
    row = record(ElementRow, device_id, device_id, tag=tag, test_interval=interval, ptc=ptc)
    vote = Voting.parse(voting)
    channels = ((Part(dataclasses.replace(row, mttr=0.0), device),),) * vote.n
    return SubsystemPlan(device_id, (GroupPlan("", vote, channels),))


def sif_case(*hazards, site=None, hardware=(), settings=None, sif_id="SIF", **register):
    return SifCase(
        sif=Sif(key=sif_id, sif_id=sif_id, **register),
        mission_time=5 * 8760.0,
        settings=Settings(**(settings or {})),
        criteria=site or criteria(),
        hazards=hazards,
        subsystems=tuple(hardware),
    )


def rows_of(result, kind, **wanted):
    rows = getattr(result, "rows", result)
    return [
        row
        for row in rows
        if isinstance(row, kind) and all(getattr(row, name) == x for name, x in wanted.items())
    ]


def row_of(result, kind, **wanted):
    (row,) = rows_of(result, kind, **wanted)
    return row


def codes(result):
    return sorted(found.code for found in rows_of(result, Finding))
