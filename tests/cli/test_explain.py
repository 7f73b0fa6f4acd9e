import pytest
from support.projects import PLANT, edit, select, write_project

import siltools
from siltools.model.voting import Voting
from siltools.verification.models import DEFINITIONS


def test_it_walks_from_the_verdict_to_the_cell_in_any_run(call, tmp_path):
    project = write_project(tmp_path / "plant")
    siltools.run(project)
    edit(project / "devices.csv", "pump,2e-6", "pump,3000 FIT")
    siltools.run(project)
    status, output = call("explain", " b")
    assert status == 0
    walk = [
        "B: fail",
        "since run 2: devices pump: lambda_du from 2e-06 1/h to 3e-06 1/h",
        "What would mend it",
        "sets the target",
        "PFDavg = N·(L/2 + λDU·MRT + λDD·MTTR)",
        "L = 3e-6/h · 8,760 h (proof test) = 2.628e-2",
        "mission_time is blank",
        "B3     lambda_du = 3e-06 1/h  (typed '3000 FIT')",
    ]
    places = [output.index(step) for step in walk]
    assert places == sorted(places)
    assert "B: provisional" in call("explain", "B", "--run", 1)[1]
    status, output = call("explain", "BB")
    assert (status, "no SIF or function 'BB'" in output) == (2, True)


def test_every_kind_of_sif_and_a_machine_function_of_the_same_id(call, tmp_path):
    project = write_project(
        tmp_path / "plant",
        sifs="sif_id,target_sil,demand_mode\nA,2,high\nB,,\nC,2,\nD,1,",
        elements="""
            sif_id,subsystem,group,group_voting,group_beta,voting,device_id,test_interval,beta
            A,final,,,,1oo2D,valve,8760,0.1
            B,sensor,x,1oo2,0.05,2oo3,pump,8760,0.1
            B,sensor,y,1oo2,0.05,1oo1,valve,8760,
            C,sensor,,,,1oo1,missing,8760,
        """,
        machine_functions="function_id,s,f,p\nD,S2,F1,P1",
    )
    siltools.run(project)
    expected = {
        "A": ["PFH", "1oo2D by IEC 61508-6"],
        "B": ["B: no_target", "Groups voted 1oo2, group β = 5e-2", "Group x 2oo3"],
        "C": ["C: invalid", "error: elements.csv, row 5"],
        "D": ["D: no_design", "Assigned", "Needs PL c"],
    }
    for name, texts in expected.items():
        status, output = call("explain", name)
        assert (status, [text for text in texts if text not in output]) == (0, [])
    assert output.count("machine_functions.csv, row 2\n") == 1


@pytest.mark.parametrize("model", DEFINITIONS)
def test_every_model_has_its_source_and_equations(model):
    assert DEFINITIONS[model].source
    for voting in ("1oo1", "1oo2", "2oo3"):
        assert "=" in DEFINITIONS[model].equations(Voting.parse(voting), "pfd")[0]


def test_the_stored_terms_split_a_rate_by_what_finds_it(tmp_path):
    elements = """
        sif_id,subsystem,voting,beta,device_id,test_interval,ptc,partial_interval,partial_coverage
        A,final,1oo2,10%,valve,1 year,90%,3 months,60%
    """
    db = siltools.run(write_project(tmp_path, PLANT, elements=elements)).db
    sql = "SELECT channels, partial_rate, proof_rate, mission_rate, exposure FROM element_terms"
    ((channels, *terms),) = select(db, sql)
    assert channels == [1, 2]
    assert terms == pytest.approx([6e-7, 3e-7, 1e-7, 6e-7 * 2190 + 3e-7 * 8760 + 1e-7 * 175200])
