"""The manual's commands, queries and links work. Its ``>>>`` examples run as doctests."""

import dataclasses
import re
import shlex

import openpyxl
import pytest
from support.projects import ROOT, edit, write_project

import siltools
from siltools.ingest.project_file import read_project_file
from siltools.model.settings import Settings
from siltools.reports.queries import AUDIT_QUERIES
from siltools.reports.reference_pages import reference_pages
from siltools.store.query import run_query

PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
}


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def commands(text):
    lines = (line for block in blocks(text, "sh") for line in block.splitlines())
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("siltools ")]


def write_sample_lopa(path):
    """Save the LOPA that the spreadsheets page shows, as the reader's own workbook."""
    section = PAGES[ROOT / "docs/spreadsheets.md"].partition("### A LOPA with its layers")[2]
    header, _, row = re.findall(r"^\|(.*)\|$", section, re.MULTILINE)[:3]
    book = openpyxl.Workbook()
    for line in (header, row):
        book.active.append([cell.strip() for cell in line.split("|")])
    book.save(path)


# The tutorial has a test of its own.
WITH_COMMANDS = [
    pytest.param(page, marks=[pytest.mark.slow] * any("fpso" in words for words in commands(text)))
    for page, text in PAGES.items()
    if commands(text) and page.stem != "tutorial"
]


@pytest.mark.parametrize("page", WITH_COMMANDS, ids=lambda p: p.name)
def test_a_page_s_commands_work(page, call, tmp_path):
    write_sample_lopa(tmp_path / "LOPA rev C.xlsx")
    # Servers, which do not end, and Prefect itself have tests of their own.
    for words in (w for w in commands(PAGES[page]) if w[0] not in ("dashboard", "schedule")):
        quickly = ["--direct", "--draws", "1000"] * (words[0] == "run")
        status, output = call(*words, *quickly)
        assert status == 0, (words, output)


def test_the_generated_pages_are_current():
    for name, text in reference_pages().items():
        assert PAGES[ROOT / "docs" / name] == text, "run: make docs"


def test_every_link_leads_somewhere_and_the_contents_list_every_page():
    def anchors(page):
        titles = re.findall(r"^#+ (.*)", PAGES.get(page, ""), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}

    for page, text in PAGES.items():
        prose = re.sub(r"^```.*?^```", "", text, flags=re.MULTILINE | re.DOTALL)
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
            target = (page.parent / file).resolve() if file else page
            assert target.exists(), (page.name, file)
            assert not anchor or anchor in anchors(target), (page.name, file, anchor)
    listed = re.findall(r"^\| \[.*?\]\((.*?)\)", PAGES[ROOT / "docs/index.md"], re.MULTILINE)
    assert sorted(["README.md", "index.md", *listed]) == sorted(page.name for page in PAGES)


def test_every_setting_is_explained_and_the_example_is_valid():
    page = PAGES[ROOT / "docs/settings.md"]
    assert [f.name for f in dataclasses.fields(Settings) if f"`{f.name}`" not in page] == []
    (example,) = blocks(page, "toml")
    assert read_project_file(example.encode()).settings.confidence == 0.7


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    """A plant with something for each query to find. In its second run, B stops passing."""
    project = write_project(
        tmp_path_factory.mktemp("plant"),
        sifs="sif_id,target_sil,justification\nA,2,QRA 7\nB,2,\nC,2,",
        hazop="""
            scenario_id,sif_id,cause,initiating_frequency,tolerable_frequency
            H1,A,blocked outlet,0.5,1e-5
            H2,,overfill,0.1,1e-4
        """,
        layers="scenario_id,layer,kind,pfd\nH1,loop,bpcs,0.01",
    )
    # By the exact and pds models, A then has 4.38e-3 + 6e-3, which is SIL 1.
    edit(
        project / "devices.csv",
        "source\nvalve,1e-6,3,1,made up",
        "source,p_tif\nvalve,1e-6,3,1,made up,6e-3",
    )
    siltools.run(project)
    edit(project / "devices.csv", "pump,2e-6", "pump,3e-6")
    return siltools.run(project).db


def test_each_auditor_s_query_finds_what_it_asks_for(audited):
    answers = [run_query(audited, query.sql) for query in AUDIT_QUERIES]
    named = ("sif_id", "scenario_id", "device_id", "code")
    found = [
        {row[a.columns.index(next(n for n in named if n in a.columns))] for row in a.rows}
        for a in answers
    ]
    assert found[:5] == [{"B", "C"}, {"A"}, {"A"}, {"A"}, {"H2"}]
    assert found[5:7] == [{"A"}, {"valve", "pump", "switch"}]
    assert "full_coverage" in found[7]
    assert found[8:11] == [{"B"}, {"A", "B", "C"}, {"A"}]
    assert {row[0] for row in answers[9].rows} == {2}


def test_every_query_in_the_manual_runs(audited):
    queries = [sql for text in PAGES.values() for sql in blocks(text, "sql")]
    assert len(queries) >= len(AUDIT_QUERIES)
    for sql in queries:
        assert run_query(audited, sql).columns
