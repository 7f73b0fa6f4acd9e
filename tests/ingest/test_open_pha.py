import json

import pytest
from support.resave import column, problems, read_files

from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tables.register import Sif

SAFEGUARDS = [
    {"ID": "psv", "Ipl_Tag": "PSV-1", "Is_Ipl": "true", "Pfd": "0.01", "Ipl_Credit": "2"},
    {"ID": "sif", "Ipl_Tag": "Z-1", "Is_Ipl": "true", "Pfd": "4E-3", "Selected_Sil": "Sil2"},
    {"ID": "gauge", "Safeguard": "Gauge &amp; round", "Is_Ipl": "false", "Pfd": "0.1"},
    {"ID": "empty"},
]
LINKS = {"Safeguard_IDs": [{"ID": each["ID"]} for each in SAFEGUARDS]}
CAUSE = {
    "Cause": "Loop",
    "Frequency": "0.2",
    "Likelihood_ID": "l",
    "Enabling_Events": [{"EE_Probability": "0.5"}, {"EE_Probability": "0.2"}],
}
CONSEQUENCE = {
    "Lopa_Required": "true",
    "Consequence_Severity_ID": "s",
    "Conditional_Modifiers": [{"CM_Probability": "0.1"}],
    **LINKS,
}
CRITERIA = {
    "Severities": [{"ID": "s", "Code": "5", "RM_Tmel": "1E-5"}],
    "Likelihoods": [{"ID": "l", "Code": "3", "Frequency": "0.1"}],
    "Intersections": [{"Severity_ID": "s", "Likelihood_ID": "l", "Risk_Rank_ID": "r"}],
    "Risk_Rankings": [{"ID": "r", "Required_Lopa_Credits": "4"}],
}
LOPA = ("initiating_frequency", "enabling", "modifiers", "tolerable_frequency")


def study(deviation=None, **settings):
    deviation = deviation or {"Causes": [CAUSE | {"Consequences": [CONSEQUENCE]}]}
    document = {
        "Settings": settings,
        "Nodes": [{"Deviations": [deviation, {"ID": "empty"}]}],
        "Safeguards": SAFEGUARDS,
        "Risk_Criteria": CRITERIA,
    }
    return read_files({"study.opha": json.dumps(document)})


def test_only_ipls_other_than_the_sif_earn_credit():
    project = study()
    assert column(project, Scenario, *LOPA) == [(0.2, 0.1, 0.1, 1e-5)]
    assert column(project, Scenario, "sif_id", "safeguards") == [(("Z-1",), "Gauge & round")]
    assert column(project, Layer, "scenario_id", "tag", "pfd") == [("1.1.1.1", "PSV-1", 0.01)]
    assert column(project, Sif, "sif_id", "stated_pfd") == [("Z-1", 4e-3)]


@pytest.mark.parametrize("quality", ["Independent", "Effective", "Auditable"])
def test_a_safeguard_that_lacks_a_quality_of_an_ipl_earns_nothing(monkeypatch, quality):
    monkeypatch.setitem(SAFEGUARDS[0], f"Safeguard_{quality}", "false")
    project = study()
    assert (project.tables[Layer], problems(project)) == ((), [("not_independent", 1)])


def test_a_hidden_column_earns_nothing():
    project = study(Column_Visibility={"Nodes_Children": {"CM_Probability": False}})
    assert column(project, Scenario, *LOPA) == [(0.2, 0.1, None, 1e-5)]
    assert problems(project) == [("hidden_factor", 1)]


def test_implicit_credits_are_decades():
    project = study(Lopa_Mode="Implicit")
    (scenario,) = project.tables[Scenario]
    assert scenario.initiating_frequency / scenario.tolerable_frequency == pytest.approx(1e4)
    assert column(project, Layer, "pfd") == [0.01]


def test_a_consequence_first_study_gives_a_scenario_for_each_category():
    consequence = {
        "Lopa_Required": "true",
        "Tmel_Safety": "1E-5",
        "Tmel_Asset": "1E-3",
        "Conditional_Modifiers_Safety": [{"CM_S_Probability": "0.25"}],
        "Causes": [CAUSE | LINKS],
    }
    project = study({"Consequences": [consequence]}, Analysis_Mode="ConsequenceCause")
    assert column(project, Scenario, "category", *LOPA) == [
        ("safety", 0.2, 0.1, 0.25, 1e-5),
        ("asset", 0.2, 0.1, None, 1e-3),
    ]


def test_the_selected_sil_is_the_sif_s_assigned_target():
    assert column(study(), Sif, "target_sil", "stated_sil") == [(2, None)]
