"""A made-up plant in which each few SIFs show one way to share an item or take a credit.

No repair takes time and every test is perfect, so an item's PFDavg is about its rate x 4380 h:
4.38e-4 for a transmitter, 4.38e-5 for the solver, 2.63e-3 for a valve, 4.4e-2 for the poor one.
"""

import functools
import tempfile
from pathlib import Path

from support.projects import write_project

import siltools

_DEVICES = {"PT": "transmitter", "LT": "transmitter", "UC": "solver", "XV": "valve", "SDV": "poor"}
# Each SIF's tags. A row for all channels has its voting before it.
_SIFS = {
    "APART": "PT-1 UC-1 XV-1",
    "HELPS-APART": "LT-1 UC-2 XV-2",
    "TIED": "PT-3 UC-3 XV-3",
    "HELPS-TIED": "LT-3 UC-4 XV-3",
    "BLIND": "LT-5 UC-5 XV-5",
    "VOTED": "2oo3:PT-6 UC-5 XV-6",
    "ON-POOR": "PT-7 UC-7 XV-7",
    "POOR": "LT-7 UC-8 SDV-7",
    "ON-PAPER": "PT-9 UC-9 XV-9",
    "ON-HIGH": "PT-10 UC-10 XV-10",
    "HIGH": "LT-10 UC-11 1oo2:XV-11A/B",
    "EAST": "PT-12 UC-12 XV-12",
    "WEST": "PT-13 UC-13 XV-13",
    "DOUBLED": "PT-14 UC-14 XV-14",
    "JUSTIFIED": "PT-15 UC-15 XV-15",
    "GRAPHED": "2oo3:PT-16A/B/C UC-16 XV-16",
    "UNRATED": "PT-17 UC-17 XV-17",
    "IN-WORDS": "PT-18 UC-18 XV-18",
    "ON-WORDS": "PT-19 UC-19 XV-19",
}
_REGISTER = {
    "PAPER": ",,",
    "HIGH": "high,,",
    "JUSTIFIED": ",1,Settled by a QRA",
    "UNRATED": ",1,",
}


def element_rows(name, tags):
    for subsystem, cell in zip(("sensor", "logic", "final element"), tags.split(), strict=True):
        voting, _, tag = cell.rpartition(":")
        device = _DEVICES[tag.strip("0123456789-").partition("-")[0]]
        beta = "0.05" if voting else ""
        yield f"{name},{subsystem},{voting or '1oo1'},{tag},{device},8760,{beta}"


def elements(sifs):
    rows = (row for name, tags in sifs.items() for row in element_rows(name, tags))
    return "\n".join(["sif_id,subsystem,voting,tag,device_id,test_interval,beta", *rows])


SHARING = {
    "project.toml": 'mttr = "0 h"\nmission_time = "10 years"\ndraws = 500\ndoubtful_coverage = 1\n',
    "devices.csv": """
        device_id,lambda_du,ptc,systematic_capability,source
        transmitter,1e-7,1,3,made up
        solver,1e-8,1,3,made up
        valve,6e-7,1,3,made up
        poor,1e-5,1,3,made up
    """,
    "sifs.csv": "sif_id,demand_mode,target_sil,justification\n"
    + "\n".join(f"{name},{_REGISTER.get(name, ',,')}" for name in _SIFS | _REGISTER),
    "elements.csv": elements(_SIFS),
    "hazop.csv": """
        scenario_id,sif_id,cause,cause_tag,initiating_frequency,tolerable_frequency,severity,exposure,avoidance,demand_rate
        H1,APART,,,0.1,1.25e-5,,,,
        H3,TIED,Outlet <b>blocked</b>,,0.1,1.25e-5,,,,
        H5,BLIND,Level reads low,LT-5,0.1,2e-3,,,,
        H6,VOTED,,PT-6,0.1,1e-2,,,,
        H7,ON-POOR,,,0.1,2e-5,,,,
        H9,ON-PAPER,,,0.1,2e-5,,,,
        H10,ON-HIGH,,,0.1,2e-5,,,,
        H12,EAST,,,0.1,2e-5,,,,
        H13,WEST,,,0.1,2e-5,,,,
        H14,DOUBLED,,,0.1,2e-5,,,,
        H15,JUSTIFIED,,PT-15,0.1,2e-3,,,,
        H16,GRAPHED,,PT-16B,,,CC,FA,PB,W2
        H17,UNRATED,,PT-17,,,,,,
        H18,IN-WORDS,PT-18 sticks,,0.1,2e-3,,,,
        H19,ON-WORDS,,,0.1,2e-5,,,,
        H20,,,,0.1,2.5e-4,,,,
        H21,,,,0.1,2e-5,,,,
    """,
    "layers.csv": """
        scenario_id,layer,kind,tag,pfd
        H1,Level trip,sif,HELPS-APART,0.01
        H3,Level trip,sif,HELPS-TIED,0.01
        H7,Level trip,other,poor,0.01
        H9,Level trip,sif,PAPER,0.01
        H10,Flame trip,sif,HIGH,0.01
        H12,West trip,sif,WEST,0.01
        H13,East trip,sif,EAST,0.01
        H14,Level trip,sif,HELPS-APART,0.01
        H14,Level alarm,alarm,LT-1,0.1
        H19,HELPS-APART,other,,0.01
        H20,Relief valve,relief,PSV-20,0.01
        H21,Pressure trip,sif,TIED,0.01
        H21,Level trip,sif,HELPS-TIED,0.01
    """,
}
PAIR = SHARING | {
    "sifs.csv": "sif_id\nFIRST\nSECOND\nTHIRD",
    "elements.csv": elements(
        {"FIRST": "PT-1 UC-1 XV-1", "SECOND": "LT-2 UC-2 1oo2:SDV-2", "THIRD": "PT-3 UC-1 XV-3"}
    ),
    "hazop.csv": "scenario_id,sif_id,cause_tag,initiating_frequency,tolerable_frequency\n"
    "H1,FIRST,,0.1,1.25e-5",
    "layers.csv": "scenario_id,layer,kind,tag,pfd\nH1,Level trip,sif,SECOND,0.01",
}
"""FIRST credits SECOND, and both pass. THIRD has nothing to do with them but a solver."""


@functools.cache
def _folder():
    return tempfile.TemporaryDirectory()


@functools.cache
def sharing():
    """Return the results database of ``SHARING``. It is shared between tests, so only read it."""
    return siltools.run(write_project(Path(_folder().name) / "sharing", SHARING)).db
