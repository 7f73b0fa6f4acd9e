"""``bypass``, ``export`` and ``explain``."""

import re
from xml.etree import ElementTree

import pytest
from support.projects import select, write_project
from support.scram import needs_scram, scram_pfds
from support.sharing import sharing

from siltools.ingest.snapshot import take_snapshot


def line_of(output, name):
    (found,) = re.findall(rf"^ *{name} .*", output, re.MULTILINE)
    return " ".join(found.split())


@pytest.mark.parametrize(
    ("tags", "name", "words"),
    [
        (["uc 5"], "VOTED", "cannot act UC-5"),
        (["PT-6"], "VOTED", "cannot act"),
        (["PT-6A"], "VOTED", "leaves too much risk PT-6A"),
        (["PT-6A"], "H6", "too frequent"),
        (["XV-11A"], "HIGH", "holds XV-11A"),
        (["XV-11A", "XV-11B"], "HIGH", "cannot act"),
        (["XV-11A/B"], "H10", "no figure"),
        (["XV-2"], "APART", "leaves too much risk"),
        (["HELPS-APART"], "APART", "misses its target"),
        (["HELPS-APART"], "H1", "too frequent 1.28e-6 3.1e-4 1.25e-5"),
        (["PSV-20"], "H20", "too frequent already 1e-3 0.1 2.5e-4"),
        (["PAPER"], "PAPER", "has no figures"),
    ],
)
def test_a_bypass_says_what_becomes_of_each_sif_and_scenario(call, tags, name, words):
    status, output = call("bypass", *tags, "--db", sharing())
    assert status == 0
    assert "may be the same" not in output
    assert line_of(output, name).startswith(f"{name} {words}")


def test_a_mistyped_tag_is_refused_and_not_taken_as_harmless(call):
    status, output = call("bypass", "XV-1", "XV-111", "--db", sharing())
    assert (status, "'XV-111'. The nearest: " in output) == (2, True)


@needs_scram
def test_scram_gets_our_figures_from_an_export(call, tmp_path):
    asked = ("--sif", "voted", "--sif", "HIGH", "--scenario", "H3", "--scenario", "H6")
    assert call("export", "--out", "trees.xml", *asked, "--db", sharing())[0] == 0
    ours = select(
        sharing(),
        "SELECT sif_id, pfd_avg FROM sif_status WHERE sif_id IN ('VOTED', 'HIGH') UNION ALL "
        "SELECT scenario_id, joint_pfd FROM scenario_risks WHERE scenario_id IN ('H3', 'H6')",
    )
    assert scram_pfds(tmp_path / "trees.xml", 87600) == pytest.approx(dict(ours), rel=0.005)


def test_an_export_has_every_sif_says_what_it_left_out_and_replaces_only_its_own(call, tmp_path):
    for _ in range(2):
        status, output = call("export", "--out", "all.xml", "--db", sharing())
        assert (status, "Left out: PAPER has no hardware yet." in output) == (0, True)
    assert len(ElementTree.parse(tmp_path / "all.xml").findall("define-fault-tree")) == 19
    (tmp_path / "library.xml").write_text("<VDMA66413/>")
    assert call("export", "--out", "library.xml", "--db", sharing())[0] == 2
    assert (tmp_path / "library.xml").read_text() == "<VDMA66413/>"


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        (("--sif", "PAPER"), "has no hardware yet"),
        (("--sif", "TIDE"), "The nearest: TIED"),
        (("--scenario", "H20"), "it has no SIF"),
        (("--scenario", "H10"), "HIGH is in high demand"),
    ],
)
def test_an_export_that_cannot_be_made_says_why(call, tmp_path, asked, words):
    status, output = call("export", "--out", "trees.xml", *asked, "--db", sharing())
    assert (status, words in output, (tmp_path / "trees.xml").exists()) == (2, True, False)


def test_explain_walks_a_scenario_from_its_cause(call):
    status, output = call("explain", "h3", "--db", sharing())
    walk = ["Scenario H3: too frequent", "share XV-3", "The cause: 0.1 a year", "× 2.62e-3"]
    places = [output.index(words) for words in walk]
    assert (status, places) == (0, sorted(places))
    assert "no credit" in call("explain", "H14", "--db", sharing())[1]
    assert "With an item out" in call("explain", "TIED", "--db", sharing())[1]


def test_an_export_in_the_projects_folder_is_no_input(call, tmp_path):
    project = write_project(tmp_path / "plant")
    before = take_snapshot(project)
    call("export", "--db", sharing(), "--sif", "VOTED", "--out", project / "trees.xml")
    assert (project / "trees.xml").exists()
    assert take_snapshot(project) == before
