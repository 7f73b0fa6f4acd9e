import dataclasses

import pytest
from support.hazards import codes, criteria, hazard

from siltools.assessment.scenarios import scenario_need
from siltools.validate.hazards import check_hazard, check_layers, check_study

SITE = criteria(tolerable=[("", "CC", 1e-4)], matrix=[("S1", "P3", 1)])


@pytest.mark.parametrize(
    ("cells", "severity", "code", "field"),
    [
        ({"graph": ("CC", "FA", "PB", "W9")}, "error", "rating_not_found", "demand_rate"),
        ({"graph": ("CC", "FA", None, "W2")}, "warning", "inputs_partly_filled", "avoidance"),
        ({"graph": ("CC", "FA", "PB", 12.0)}, "warning", "above_top_class", "demand_rate"),
        ({"lopa": (0.1,)}, "warning", "inputs_partly_filled", "tolerable_frequency"),
        ({"lopa": (None, 1e-4)}, "warning", "inputs_partly_filled", "initiating_frequency"),
        ({"lopa": (0.1,), "severity": "CD"}, "error", "rating_not_found", "severity"),
        ({"lopa": (0.1,), "severity": 0.3}, "error", "rating_not_found", "severity"),
        ({"lopa": (0.1, 1e-4), "enabling": 0.0}, "warning", "scenario_never_happens", "enabling"),
        ({"severity": "S1", "likelihood": "P4"}, "error", "rating_not_found", "likelihood"),
        ({"severity": "S9", "likelihood": "P3"}, "error", "rating_not_found", "severity"),
        ({"likelihood": "P3"}, "warning", "inputs_partly_filled", "severity"),
        ({"cause": "Blocked outlet"}, "warning", "scenario_not_assessed", None),
    ],
)
def test_each_fault_is_found_at_its_cell(cells, severity, code, field):
    (found,) = check_hazard(hazard(**cells), SITE)
    assert (found.severity, found.code, found.field) == (severity, code, field)
    assert found.record_key == "H1"
    assert scenario_need(hazard(**cells), SITE).findings == ()


@pytest.mark.parametrize(
    "cells",
    [
        {"graph": ("CC", "FA", "PB", 10.0)},
        {"graph": ("CA", None, None, "W3")},
        {"lopa": (0.1,), "severity": "C_C", "layers": [("bpcs", "PIC-1", 0.1)]},
        {"severity": "s1 - slight", "likelihood": "P3"},
    ],
)
def test_a_sound_scenario_has_no_finding(cells):
    assert check_hazard(hazard(**cells), SITE) == []


def test_blanks_in_a_layer_are_not_credited_in_silence():
    twice = hazard(lopa=(0.1, 1e-4), layers=[("", "", 0.01), ("relief", "", 0.1)])
    named = tuple(dataclasses.replace(layer, layer="PSV") for layer in twice.layers)
    found = check_layers(dataclasses.replace(twice, layers=named), SITE)
    assert codes(found) == ["layer_kind_assumed", "layer_repeated"]


def test_a_plain_hazop_gives_no_sil_and_says_what_would():
    plain = [hazard(name, severity="S1", likelihood="P3", sif_id=()) for name in "AB"]
    assert check_hazard(plain[0], criteria()) == []
    assert scenario_need(plain[0], criteria()).level is None
    (note,) = check_study(plain, criteria())
    assert note.severity == "note"
    assert all(word in note.message for word in ("exposure", "initiating_frequency", "risk_matrix"))


def test_a_studys_own_codes_are_no_error_where_it_names_no_sif():
    found = check_hazard(hazard(graph=("S2", "F1", "P1", "W1"), sif_id=()), criteria())
    assert {each.severity for each in found} == {"warning"}


def test_only_scenarios_that_need_a_sif_and_lack_one_are_named():
    study = [
        hazard("bare", lopa=(0.1, 1e-2), sif_id=()),
        hazard("graph", graph=("CC", "FA", "PB", "W2"), sif_id=()),
        hazard("tolerable", lopa=(0.1, 1e-2), layers=[("relief", "", 0.1)], sif_id=()),
        hazard("guarded", lopa=(0.1, 1e-5)),
    ]
    assert [found.record_key for found in check_study(study, SITE)] == ["bare", "graph"]


def test_a_scenarios_need_leaves_out_its_own_sif():
    layers = [("relief", "PSV-1", 0.01), ("other", "sif", 0.004)]
    cells = {"graph": ("CC", "FA", "PB", "W2"), "lopa": (0.2, 1e-5), "layers": layers}
    need = scenario_need(hazard(**cells), SITE)
    assert (need.required_rrf, need.mitigated_frequency) == pytest.approx((200, 2e-3))
    assert need.graph_label == "2"


@pytest.mark.parametrize(
    ("frequency", "stated", "differing"),
    [
        (0.0333, {"stated_rrf": 330.0, "stated_pfd": 3e-3, "stated_sil": 2}, []),
        (0.0333, {"stated_rrf": 33.0, "stated_sil": 1}, ["stated_rrf", "stated_sil"]),
        (0.0333, {"stated_pfd": 0.03}, ["stated_pfd"]),
        (1e-5, {"stated_rrf": 0.0, "stated_pfd": 1.0, "stated_sil": 0}, []),
    ],
)
def test_the_files_own_results_are_compared_with_ours(frequency, stated, differing):
    need = scenario_need(hazard(lopa=(frequency, 1e-4), **stated), SITE)
    assert [found.field for found in need.findings] == differing
