"""Ordinary sheets in other words than the samples', each read with no question."""

import pytest
from support.resave import column, problems, questions, read_sheets

from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario, Tolerable
from siltools.model.tables.machines import MachinePart

HEAD = "SIF | Target SIL | Valve tag | Valve λDU (FIT) | TI (months)"
ROW = "S-1 | 2 | XV-1 | 900 | 12"
REGISTER = f"{HEAD}\n{ROW}"
PARTS = "SIF | Subsystem | Tag | λDU | TI (months)"
STUDY = "LOPA ref | SIF | Cause | IEF | TMEL\nH-1 | S-1 | Fire | 0.1 | 1e-5"
INTERVAL, THREE_YEARS = (ElementRow, "test_interval"), [26280]

CASES = {
    "modifiers under a group's label": (
        """
        SIF | Cause | IEF | Frequency modifiers | <    | <    | TMEL
        ^   | ^     | ^   | Pign                | Pocc | Pfat | ^
        S-1 | Fire  | 0.1 | 0.5                 | 0.25 | 0.8  | 1e-5
        """,
        (Scenario, "modifiers"), [0.1],
    ),
    "residual ratings first": (
        """
        Cause | SIF | Residual demand rate | Inherent severity | Inherent demand rate
        Fire  | S-1 | W1                   | CC                | W2
        """,
        (Scenario, "demand_rate"), ["W2"],
    ),
    "a handbook beside the design": (
        """
        SIF | Subsystem | Model | TI (months) | | Model | λDU (FIT) | SC
        S-1 | Valve     | BV-6  | 12          | | GV-2  | 2500      | 2
            |           |       |             | | BV-6  | 1200      | 3
        """,
        (Device, "device_id"), ["GV-2", "BV-6"],
    ),
    "criteria beside a LOPA": (
        {"LOPA": """
        SIF | Cause | IEF | Severity | | Severity | Tolerable frequency (/yr)
        S-1 | Fire  | 0.1 | Major    | | Serious  | 1e-4
            |       |     |          | | Major    | 1e-5
        """},
        (Tolerable, "frequency"), [1e-4, 1e-5],
    ),
    "a LOPA's function above it": (
        "Safety function: | S-1\nRisk tolerance criterion: | 1e-5\n\nCause | IEF\nFire | 0.1",
        (Scenario, "sif_id", "tolerable_frequency"), [(("S-1",), 1e-5)],
    ),
    "a LOPA's function in words": (
        "Safety function | Cause | IEF | TMEL\nStops the pump | Fire | 0.1 | 1e-5",
        (Scenario, "sif_id"), [()],
    ),
    "a LOPA form": (
        "SIF | S-1\nTMEL | 1e-5\nIEF | 0.1\nOperator response to alarm | 0.1",
        (Layer, "pfd"), [0.1],
    ),
    "a register of barriers": (
        {"a": STUDY, "Barrier register": """
        Barrier | Barrier type | LOPA ref | Probability of failure on demand | Credit taken?
        LAH-1   | Alarm        | H-1      | 0.1                              | Yes
        PSV-1   | Relief       | H-1      | 0.01                             | No
        """},
        (Layer, "pfd"), [0.1, 1],
    ),
    "safeguards by case": (
        {"a": STUDY, "b": "Applies to case | Safeguard | Risk reduction factor\nH-1 | PSV | 100"},
        (Layer, "pfd"), [0.01],
    ),
    "a maintenance plan": (
        {"a": REGISTER, "PM schedule": """
        Functional location | Task       | Cycle | Unit | Work centre
        XV-1                | Proof test | 36    | MON  | MECH
        """},
        INTERVAL, THREE_YEARS,
    ),
    "a plan with none of our headers": (
        {"a": REGISTER, "Proof testing": "Instrument | Tested every\nXV-1 | 3 years"},
        INTERVAL, THREE_YEARS,
    ),
    "a numbered basis": (
        {"a": REGISTER, "Assumptions": "No. | Parameter | Value | Unit\n1 | MTTR | 72 | h"},
        (ElementRow, "mttr"), [72],
    ),
    "the interval of the maintenance system": (
        f"{PARTS} | CMMS interval (months)\nS-1 | Valve | XV-1 | 1e-6 | 12 | 36",
        INTERVAL, THREE_YEARS,
    ),
    "the interval as operated": (
        f"{HEAD} | Valve test interval, as operated (years)\n{ROW} | 3", INTERVAL, THREE_YEARS,
    ),
    "an interval said twice": (f"{REGISTER} (annual)", INTERVAL, [8760]),
    "no test of a part that cannot fail": (
        f"{PARTS}\nS-1 | Logic | K-1 | 0 | not tested", INTERVAL, [None],
    ),
    "a row that repeats a unit": (
        f"{HEAD.replace('months', 'h')}\n | - | | - | h\n{ROW}000", INTERVAL, [12000],
    ),
    "a document's number and a source": (
        f"SIF register\nDoc. no. 12-IN-001 | Rev. B\n\n{HEAD} | Failure data source\n{ROW} | Site",
        INTERVAL, [8760],
    ),
    "a datasheet with units in its cells": (
        """
        Model                         | LT-500  | PLC-9   | BV-6
        SIL capability                | SIL 3   | SIL 3   | SIL 3
        Dangerous undetected failures | 200 FIT | 20 FIT  | 1200 FIT
        Safe failures                 | 100 FIT | 300 FIT | 500 FIT
        """,
        (Device, "lambda_du"), [2e-7, 2e-8, 1.2e-6],
    ),
    "an FMEDA with effects": (
        "Device | Failure mode | Effect | λDU (FIT)\nLT | Drift | No trip | 150\n | Dead | | 50",
        (Device, "lambda_du"), [2e-7],
    ),
    "a vendor's PFD": (
        f"{PARTS} | Vendor PFDavg\nS-1 | Logic | K-1 | n/a | n/a | 5e-3", (Device, "pfd"), [5e-3],
    ),
    "layers by their SIF, on a sheet named for them": (
        {"a": "SIF | Cause | IEF | TMEL\nS-1 | Fire | 0.1 | 1e-5", "Protection layers": """
        SIF | Protection layer | Type   | PFD  | Independent of IE?
        S-1 | LAH-1            | Alarm  | 0.1  | N
        S-1 | PSV-1            | Relief | 0.01 | Y
        """},
        (Layer, "pfd"), [1, 0.01],
    ),
    "an operator among the layers": (
        """
        SIF | Cause | IEF | Protection layers | <        | TMEL
        ^   | ^     | ^   | BPCS              | Operator | ^
        S-1 | Fire  | 0.1 | 0.2               | 0.1      | 1e-5
        """,
        (Layer, "pfd"), [0.2, 0.1],
    ),
    "a plan with a column for each subsystem": (
        {"a": REGISTER, "Test intervals": "SIF | Final elements (months)\nS-1 | 36"},
        INTERVAL, THREE_YEARS,
    ),
    "a symbol after its name": (
        {"a": REGISTER, "Basis": "Proof test coverage (Cpt) | 70 %"}, (ElementRow, "ptc"), [0.7],
    ),
    "a verdict of yes": (f"{HEAD} | Meets target?\n{ROW} | Yes", INTERVAL, [8760]),
    "a machine's function above its parts": (
        "Safety function | SF3\nPLr | d\n\nSubsystem | Device | PL | PFHD\nInput | LC | e | 2e-8",
        (MachinePart, "function_id"), ["SF3"],
    ),
    "a machine's wearing part": (
        """
        SF no. | SRP/CS    | Cat. | B10d (cycles) | Operating hours | Time between cycles
        SF1    | Contactor | 1    | 2000000       | 16 h per day    | 60 seconds
        """,
        (MachinePart, "function_id", "hours_per_day", "cycle_time"), [("SF1", 16, 60)],
    ),
    "a machine's function in its first row": (
        "Function | PLr | Subsystem | PL | PFHd\nSF2 | d | In | e | 2e-8\n | | Out | d | 2e-7",
        (MachinePart, "function_id"), ["SF2", "SF2"],
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_a_wording(name):
    drawings, fields, expected = CASES[name]
    project = read_sheets(drawings)
    assert (problems(project, "error"), questions(project)) == ([], [])
    found = [getattr(value, "text", value) for value in column(project, *fields)]
    assert found == [pytest.approx(e) if isinstance(e, float) else e for e in expected]
