"""Marks must stand where their values are. The places are worked out by hand."""

import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from siltools.model.results.doubt import PlantMisses
from siltools.model.results.hardware import PfdCurve
from siltools.model.results.targets import LopaStep
from siltools.reports.charts.plant import misses
from siltools.reports.charts.plot import linear_axis, log_axis
from siltools.reports.charts.sif import sawtooth, waterfall


def marks(markup, css):
    return [m.attrib for m in ElementTree.fromstring(markup).iterfind(f".//svg//*[@class='{css}']")]


def test_the_sawtooth_lies_over_the_right_bands():
    curve = PfdCurve(
        sif_id="A", peak_pfd=0.01, peak_time=8760, times=(0, 4380, 8760), pfds=(0, 1e-3, 1e-2)
    )
    chart = sawtooth(curve, average=5e-4, limit=1e-3)
    # The axis runs from 1e-4 to 1e-2, so SIL 3 is its lower half and SIL 2 its upper.
    assert marks(chart, "curve")[0]["points"] == "0,1000 500,500 1000,0"
    assert marks(chart, "limit")[0]["y1"] == "50%"
    assert re.findall(r'y="([\d.]+)%"[^>]*>(SIL \d)<', chart) == [("25", "SIL 2"), ("75", "SIL 3")]


@pytest.mark.parametrize(
    ("tolerable", "gap", "words"),
    [(1e-4, ("0%", "50%"), "SIF: RRF 100"), (1e-1, ("0%", "0%"), "SIF: nothing needed")],
)
def test_the_waterfall_leaves_the_sif_only_what_is_missing(tolerable, gap, words):
    rows = [("cause", None, 1.0), ("layer", 0.01, 0.01), ("sif", tolerable / 0.01, tolerable)]
    ids = {"sif_id": "A", "scenario_id": "1", "category": "safety", "name": "x"}
    chart = waterfall(
        [LopaStep(step=1, kind=kind, credited=c, frequency=f, **ids) for kind, c, f in rows]
    )
    assert [(bar["x"], bar["width"]) for bar in marks(chart, "gap")] == [gap]
    assert words in chart


def test_the_plant_curve_is_the_chance_of_at_least_so_many():
    shares = {0: 0.5, 2: 0.3, 3: 0.2}
    chart = misses(
        [PlantMisses(misses=n, share=s, share_if_independent=s) for n, s in shares.items()]
    )
    points = marks(chart, "curve")[0]["points"].split()
    # Of an axis to 4: at least 2 has the chance 0.5, and at least 3 has 0.2.
    assert {"500,500", "750,800"} <= set(points)


@given(st.lists(st.floats(1e-25, 1e12), min_size=1, max_size=4))
def test_axes_hold_their_values_and_have_few_ticks(values):
    for axis in (log_axis(values), linear_axis(0, max(values))):
        assert axis.low <= min(values) * (1 + 1e-8)
        assert axis.high >= max(values) * (1 - 1e-8)
        assert 2 <= len(axis.ticks) <= 7
