"""Pairs of sheets that differ in one cell: the tidy one, and one that should stop a pass.

Each case is its sheets with ``@`` for that cell, the fields to look at, and for either text what
is worked out by hand: the fields' values, or the code of the one question.
"""

import pytest
from support.resave import column, problems, questions, read_sheets

from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.machines import MachineFunction, MachinePart
from siltools.model.tables.register import Sif

REGISTER = "SIF | Target SIL\nS-1 | 2"
UNTESTED = "SIF | Subsystem | Tag | λDU (FIT)\nS-1 | Sensor | PT-1 | 150\nS-1 | Valve | XV-1 | 300"
HEAD, ROW = "SIF | Subsystem | Tag | λDU (FIT) | TI (months)", "S-1 | Valve | XV-1 | 300 | 12"
VALVE = f"{HEAD}\n{ROW}"
STUDY = "Cause | IEF | PSV PFD | TMEL"
MODE = "Device | Failure mode | Rate (FIT)"
INTERVAL, RATES = (ElementRow, "test_interval"), (Device, "lambda_du", "lambda_dd", "lambda_su")
LINK, PFD, DU = (Scenario, "sif_id"), (Layer, "pfd"), (Device, "lambda_du")
GRAPH, SEVERITY = "Severity | Occupancy | Avoidance | Demand rate", (Scenario, "severity")
RATED = "@ | FA | PB | W2 | Alarm | CA | FA | PA | W1"
RESIDUAL_FIRST = "CB | FA | PB | W2 | Alarm | CD | FB | PB | W2"
COLUMN, DOUBT, UNLINKED = "column_may_matter", "words_in_doubt", "cause_without_sif"

CASES = {
    "a count of trains": (
        f"SIF | {STUDY} | No. of trains\nS-1 | Fire | 0.1 | 0.01 | 1e-5 | @",
        PFD, {"": [0.01], "6": COLUMN},
    ),
    "a layer's status": (
        {"a": "Scenario | SIF | Cause | IEF | TMEL\nL-1 | S-1 | Fire | 0.1 | 1e-5",
         "IPL register": "Scenario | IPL description | PFD | Status\nL-1 | PSV | 0.1 | @"},
        PFD, {"In service": [0.1], "Proposed": COLUMN},
    ),
    "a layer's remark": (
        f"SIF | {STUDY}\nS-1 | Fire | 0.1 | @ | 1e-5",
        PFD, {"PFD = 0.1": [0.1], "0.1 (once repaired)": "remark_ignored"},
    ),
    "a further cause": (
        f"SIF | Consequence | {STUDY}\nS-1 | Burst | Fire | 0.1 | 0.1 | 1e-5\n@",
        LINK, {"": [("S-1",)], " | | Bypass open | 1 per year | 0.1 |": [("S-1",), ("S-1",)]},
    ),
    "a form's second cause": (
        "SIF | S-1\nTMEL | 1e-5\nInitiating event | Loop fails | @\nIEF | 0.1 | 1",
        (Scenario, "initiating_frequency"), {"Wrong line-up": [0.1, 1]},
    ),
    "a solenoid's rate": (
        "SIF | Target SIL | Valve λDU (/h) | SOV λDU (/h) | TI (yr)\nS-1 | 2 | 3e-7 | @ | 1",
        DU, {"9e-7": [3e-7, 9e-7]},
    ),
    "a register beside its hardware": (
        f"SIF | Target SIL | Required RRF | | {HEAD}\nS-1 | 2 | @ | | {ROW}",
        (Sif, "target_rrf"), {"120": [120], "500": [500]},
    ),
    "a datasheet's remark": (
        "Model | PX30 | BV200\nλDU [1/h] | 1,5E-07 | @\nPTC [%] | 95 | 95",
        DU, {"3,0E-07": [1.5e-7, 3e-7], "3,0E-07 (with PVST)": "remark_ignored"},
    ),
    "a maker's PFD beside the rate": (
        f"{HEAD} | PFDavg (vendor)\n{ROW} | @", DU, {"1.3e-3": [3e-7], "2e-2": "part_pfd_higher"},
    ),
    "operations in their own unit": (
        "Function | Subsystem | Category | B10d | Operations per day\nSF1 | Input | 3 | 2e6 | @",
        (MachinePart, "nop"), {"20": [7300], "20 per minute": [10_512_000]},
    ),
    "a trip function": (
        {"a": REGISTER, "b": f"Trip function | {STUDY}\n@ | Fire | 0.1 | 0.01 | 1e-5"},
        LINK, {"S-1": [("S-1",)], "PAHH-101": UNLINKED, "HP trip": UNLINKED},
    ),
    "a study with no SIFs": (
        {"a": REGISTER, "b": f"{STUDY}\nFire | @ | 0.01 | 1e-5"},
        LINK, {"1e-3": [()], "0.1": UNLINKED},
    ),
    "a register's demands": (
        "SIF | Target SIL | Expected demand rate\nS-1 | 2 | @",
        (Sif, "demand_frequency"), {"0.1 per year": [0.1], "12 per year": [12]},
    ),
    "a register's method": (
        "SIF | Target SIL | Method\nS-1 | 2 | @",
        (Sif, "target_sil"), {"LOPA": [2], "Risk graph": [2], "PFH": COLUMN},
    ),
    "known words that are no misspelling": (
        "SIF | Target SIL | Required HFT\nS-1 | 2 | @", (Sif, "target_sil"), {"": [2], "1": COLUMN},
    ),
    "a function's total": (
        f"{VALVE}\nS-1 | Total | | @ |", DU, {"300": [3e-7], "1300": "cell_not_read"},
    ),
    "an element's procedure": (
        f"{HEAD} | Test procedure\n{ROW} | @",
        INTERVAL, {"Full stroke": [8760], "Partial stroke": COLUMN, "Solenoid only": COLUMN},
    ),
    "a datasheet's further rate": (
        "Parameter | Unit | PX30 | BV200\nλDU | FIT | 150 | 300\nλDU, tight shut-off | FIT | | @",
        DU, {"-": [1.5e-7, 3e-7], "1500": "cell_not_read"},
    ),
    "a count of components": (
        {"Devices": "Device | λDU (FIT) | PTC\nBV | | 0.95",
         "FMEDA": f"{MODE} | Qty | Class\nBV | Seizes | 100 | 1 | DU\nBV | Breaks | 200 | @ | DU"},
        (Device, "lambda_du", "ptc"), {"1": [(3e-7, 0.95)], "6": [(1.3e-6, 0.95)]},
    ),
    "effects with their coverage": (
        """
        Device:                | BV
        Systematic capability: | 3

        Failure mode | λ (FIT) | Effect    | Diagnostic coverage
        Sticks       | 1000    | Dangerous | @
        Passes       | 200     | Dangerous | 0%
        Opens        | 500     | Safe      | 0%
        Scratched    | 50      | No effect |
        """,
        (*RATES, "systematic_capability"),
        {"90%": [(3e-7, 9e-7, 5e-7, 3)], "none": [(1.2e-6, 0, 5e-7, 3)]},
    ),
    "a detected mode's coverage": (
        f"{MODE} | Class | DC\nBV | Sticks | 1000 | DD | @\nBV | Passes | 200 | DU |",
        RATES, {"100%": [(2e-7, 1e-6, None)], "60%": [(6e-7, 6e-7, None)]},
    ),
    "yes and no": (
        f"{MODE} | Dangerous? | Detected?\nBV | Sticks | 300 | Yes | No\n"
        "BV | Slow | 900 | Yes | @\nBV | Opens | 400 | No | No",
        RATES, {"Yes": [(3e-7, 9e-7, 4e-7)], "": [(1.2e-6, None, 4e-7)]},
    ),
    "what a proof test finds": (
        f"{MODE} | Effect | @\nBV | Sticks | 300 | Dangerous | Detected\nBV | Slow | 100 | DU |",
        RATES, {"Detection": [(1e-7, 3e-7, None)], "Partial stroke": COLUMN},
    ),
    "a function in words beside its id": (
        f"SIF | Safety function | {STUDY}\nS-1 | @ | Fire | 0.1 | 0.01 | 1e-5",
        LINK, {"Trips P-1": [("S-1",)]},
    ),
    "times in words": (
        {"a": UNTESTED, "Test plan": "Tag | Method | Tested every\nPT-1 | Inject | year\n"
         "XV-1 | Full stroke | @"},
        INTERVAL,
        {"Every turnaround (6 years)": [8760, 52560], "two years": [8760, 17520]},
    ),
    "a plan's dates": (
        {"a": VALVE, "PM plan": "Tag | Interval | Last done | Next due\n"
         "XV-1 | 12 months | 2026-03-01 | @"},
        INTERVAL, {"2027-04-01": [8760], "2033-03-01": DOUBT},
    ),
    "a basis with its sources": (
        {"a": VALVE, "Assumptions": "Parameter | Value | Unit | Source\n"
         "Proof test coverage | 95 | % | Manuals\nMTTR | 8 | h | @"},
        (ElementRow, "ptc"), {"Site practice": [0.95], "Offshore it is 72 h": "cell_not_read"},
    ),
    "a basis by subsystem": (
        {"a": UNTESTED, "Basis": "Assumption | Sensors | Valves\nTest interval | 1 year | @"},
        INTERVAL, {"1 year": [8760, 8760], "5 years": [8760, 43800]},
    ),
    "a plant's life": (
        {"a": REGISTER, "b": VALVE, "Basis": "Item | Value\nPlant design life | @"},
        (Sif, "mission_time"), {"15 years": [131400], "50 years": [438000]},
    ),
    "a risk graph above the parts": (
        """
        Machine:                  | Palletiser
        Safety function:          | SF2
        Severity of injury:       | S2
        Frequency of exposure:    | @
        Possibility of avoidance: | P2

        Subsystem | PL | PFHd
        Input     | d  | 1.2e-7
        """,
        (MachineFunction, "f"), {"F1": ["F1"], "F2": ["F2"]},
    ),
    "measures against common causes": (
        "Function | Subsystem | Cat. | MTTFd per channel | CCF points | CCF measures fulfilled?\n"
        "E1 | Output | Cat 3 | 80 years | 70 | @",
        (MachinePart, "mttfd"), {"Yes": [80], "No": COLUMN},
    ),
    "a machine's own result": (
        "Function | PLr | Subsystem | Cat | MTTFd | Achieved PL\nSF1 | d | Input | 3 | 100 | @",
        (MachinePart, "mttfd"), {"d": [100], "PL c": DOUBT},
    ),
    "subsystems under any header": (
        "Loop | @ | Tag No. | λDU (FIT) | TI (months)\n"
        "S-1 | Sensor | PT-1 | 60 | 12\nS-1 | Final element | XV-1 | 400 | 12",
        (ElementRow, "sif_id", "subsystem"),
        {h: [("S-1", "Sensor"), ("S-1", "Final element")] for h in ("Element", "Function")},
    ),
    "a risk graph's letters twice": (
        f"SIF | Cause | C | F | P | W | Safeguards | C | F | P | W\nS-1 | Fire | {RATED}",
        SEVERITY, {"CB": ["CB"], "CD": ["CD"]},
    ),
    "residual letters first": (
        " | | @ | | | | | Unmitigated risk\n"
        f"SIF | Cause | C | F | P | W | Safeguards | C | F | P | W\nS-1 | Fire | {RESIDUAL_FIRST}",
        SEVERITY, {"Residual risk": ["CD"], "After": ["CD"]},
    ),
    "residual ratings first": (
        " | | @ | | | | | Without SIF\n"
        f"SIF | Cause | {GRAPH} | Safeguards | {GRAPH}\nS-1 | Fire | {RESIDUAL_FIRST}",
        SEVERITY, {"With SIF": ["CD"], "Mitigated risk": ["CD"]},
    ),
    "barriers by their hazard": (
        {"Hazards": "Hazard ID | SIF | Cause | IEF | TMEL\nH1 | S-1 | Fire | 0.1 | 1e-5",
         "Barriers": "Hazard ID | Barrier | Type | PFD | Credit taken?\n"
         "H1 | PSV-22 | Relief | 0.01 | @"},
        PFD, {"Yes": [0.01], "No": [1.0]},
    ),
    "two intervals, neither plain": (
        "SIF | Sensor λDU (FIT) | Valve λDU (FIT) | Design TI (months) | CMMS TI (months)\n"
        "S-1 | 60 | 400 | 12 | @",
        INTERVAL, {"12": [8760, 8760], "60": [43800, 43800]},
    ),
    "a plan with no test": (
        {"a": VALVE, "Test plan": "Tag | Task | Interval | Craft\nXV-1 | @ | Mechanical"},
        INTERVAL,
        {"Proof test | 2 years": [17520], "Proof test | n/a": DOUBT, "Not tested |": DOUBT,
         "Not tested | n/a": DOUBT, "Partial stroke | n/a": [8760]},
    ),
    "a listed device's capability": (
        {"a": "SIF | Subsystem | Device | TI (months) | SC\nS-1 | Valve | BV | 12 | @",
         "Devices": "Device | λDU (FIT) | SC\nBV | 300 | 2"},
        (Device, "systematic_capability"), {"3": [2], "2": [2], "1": [1]},
    ),
    "a listed device's capability beside its PFD": (
        {"a": "SIF | Subsystem | Device | TI (months) | PFDavg | SC\n"
         "S-1 | Valve | BV | 12 | 1.3e-3 | @",
         "Devices": "Device | λDU (FIT) | SC\nBV | 300 | 2"},
        (Device, "systematic_capability"), {"2": [2], "1": [1]},
    ),
    "a frequency said twice": (
        f"SIF | {STUDY}\nS-1 | Fire | 0.2 per year (once in @ years) | 0.01 | 1e-5",
        (Scenario, "initiating_frequency"), {"5": [0.2], "2": "remark_ignored"},
    ),
    "seconds for a cycle": (
        "Function | Subsystem | Category | B10d | dop | hop | Seconds per cycle\n"
        "SF1 | Input | 3 | 2e6 | 220 | 16 | @",
        (MachinePart, "cycle_time"), {"600": [600], "10 min": [600]},
    ),
}  # fmt: skip


@pytest.mark.parametrize(("name", "typed"), [(n, t) for n, case in CASES.items() for t in case[2]])
def test_one_cell_s_difference(name, typed):
    drawings, fields, outcomes = CASES[name]
    drawings = {"Sheet1": drawings} if isinstance(drawings, str) else drawings
    project = read_sheets({sheet: text.replace("@", typed) for sheet, text in drawings.items()})
    assert problems(project, "error") == []
    if isinstance(expected := outcomes[typed], str):
        assert questions(project) == [expected]
        return
    assert questions(project) == []
    found = [getattr(value, "text", value) for value in column(project, *fields)]
    assert found == [pytest.approx(each, abs=1e-15) for each in expected]
