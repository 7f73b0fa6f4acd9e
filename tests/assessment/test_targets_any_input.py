"""Whatever validation lets through gives plain, finite rows, in any order of the scenarios."""

import dataclasses
import math

from hypothesis import given, settings
from hypothesis import strategies as st
from support.hazards import criteria, hazard, lognormal, mix, sif_case, uniform

from siltools.assessment.scenarios import scenario_need
from siltools.assessment.targets import determine
from siltools.validate.hazards import check_hazard

SITE = criteria(
    tolerable=[("", "CC", uniform(1e-5, 1e-4)), ("", "CD", 1e-5), ("asset", "S1", 1e-2)],
    matrix=[("CC", "P1", 2), ("S1", "P1", 0)],
)


def cell(*values):
    return st.sampled_from([*values, None])


PROBABILITIES = (1.0, 0.01, 1e-300, uniform(0.0, 1.0), mix({0.0: 0.5, 0.1: 0.5}))
CELLS = st.fixed_dictionaries(
    {
        "severity": cell("CA", "CC", "S1", 0.0, 0.12, 1e9, uniform(0.0, 5.0), {"CC": 1, "CD": 1}),
        "exposure": cell("FB", 0.1, uniform(0.0, 1.0)),
        "avoidance": cell("PA", {"PA": 0.2, "PB": 0.8}),
        "demand_rate": cell("W3", 0.0, lognormal(0.1, 10), uniform(0.1, 0.1)),
        "likelihood": cell("P1", None),
        "initiating_frequency": cell(0.0, 0.1, 1e300, lognormal(1, 30), uniform(0.1, 0.1)),
        "enabling": cell(0.0, *PROBABILITIES),
        "modifiers": cell(*PROBABILITIES),
        "tolerable_frequency": cell(1e-4, 1e-300, 1e300, mix({1e-4: 1, 1e-5: 1})),
        "category": st.sampled_from(["", "asset"]),
        "layers": st.lists(
            st.tuples(*map(st.sampled_from, (["bpcs", "relief"], ["", "X"], PROBABILITIES))),
            max_size=3,
        ),
    }
)


def is_plain(value):
    if isinstance(value, tuple):
        return all(map(is_plain, value))
    return math.isfinite(value) if type(value) is float else type(value) in (str, int, bool)


@settings(max_examples=120)
@given(
    st.lists(CELLS, min_size=1, max_size=3),
    st.sampled_from(["conservative", "percentile", "staged"]),
    st.sampled_from(["low", "high"]),
    st.sampled_from([0.0, 0.25, 2.0]),
)
def test_a_valid_case_always_gets_an_answer(rows, policy, mode, overlap):
    hazards = [hazard(str(place), **cells) for place, cells in enumerate(rows)]
    assert all(is_plain(scenario_need(each, SITE).required_rrf or 0.0) for each in hazards)
    valid = [h for h in hazards if all(f.severity != "error" for f in check_hazard(h, SITE))]
    chosen = {"policy": policy, "draws": 50, "fuzzy_overlap": overlap}
    result, backwards = (
        determine(sif_case(*order, site=SITE, settings=chosen, demand_mode=mode))
        for order in (valid, valid[::-1])
    )
    values = [value for row in result.rows for value in dataclasses.astuple(row)]
    values += [result.demand_frequency, result.hazard_frequency]
    assert all(is_plain(value) for value in values if value is not None)
    assert result.needs_qra == backwards.needs_qra
    assert (result.target and result.target.level) == (backwards.target and backwards.target.level)
