"""What holds for every document, in every format."""

import io
import re
import shutil
import subprocess
import zipfile
from datetime import datetime

import docx
import openpyxl
import pytest
from docx.shared import Pt
from PIL import Image
from support.documents import ENDINGS, headings, sheet_rows, words_in, written
from support.projects import edit, select, write_project
from support.quick import TIDY
from support.showcase import FORMULA, MARKUP, ODD_ID, has_live_markup

import siltools
from siltools.cli.report import Kind
from siltools.reports.issuing import KINDS


@pytest.fixture(scope="module")
def asked(tmp_path_factory):
    """S1 and S2 pass, but their devices state no systematic capability. S2's are answered for.

    Run 2 drops S3, adds S4, and rewords S1. Its text has characters that XML cannot hold.
    """
    files = TIDY | {
        "project.toml": 'name = "Odd\\u0002name"\ndraws = 200',
        "sifs.csv": "sif_id,target_sil,area,description\nS1,2,A/B:[x],Old words\nS2,2,,\nS3,1,,",
        "devices.csv": "device_id,lambda_du,ptc,SC\nONE,1e-7,0.9,\nTWO,1e-7,0.9,\nZ,1e-7,0.9,3",
        "elements.csv": "sif_id,subsystem,tag,device_id,test_interval\n"
        + "".join(
            f"{sif},{role},{letters}-{sif[1]},{device},8760\n"
            for sif, device in (("S1", "ONE"), ("S2", "TWO"))
            for role, letters in (("sensor", "PT"), ("logic", "UC"), ("final element", "XV"))
        ),
    }
    folder = write_project(tmp_path_factory.mktemp("asked"), files)
    db = siltools.run(folder).db
    ((question,),) = select(db, "SELECT question_id FROM questions WHERE sif_id = 'S2'")
    answer = f"question_id,answer,answered_by\n{question},Proven in use.,Instruments\n"
    (folder / "answers.csv").write_text(answer)
    edit(folder / "sifs.csv", "Old words", "New \ufffe words")
    edit(folder / "sifs.csv", "S3", "S4")
    return siltools.run(folder).db


def test_the_command_knows_every_kind():
    assert list(Kind) == list(KINDS)


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("kind", KINDS)
def test_it_names_its_run_can_be_signed_and_shows_doubts_apart(tmp_path, asked, kind, ending):
    words = words_in(written(tmp_path / f"d.{ending}", asked, kind=kind))
    ((run_hash,),) = select(asked, "SELECT run_hash FROM runs WHERE run_id = 2")
    ((question,),) = select(asked, "SELECT question_id FROM questions WHERE sif_id = 'S1'")
    for part in (run_hash, "Prepared", "Checked", "Approved", question, "Proven in use."):
        assert part in words
    if (kind, ending) != ("verification", "xlsx"):
        assert all(t in words for t in ("Provisional passes", "Open questions", "Answered"))
        assert r"Odd\x02name" in words or ending == "html"


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("kind", KINDS)
def test_users_text_stays_text(tmp_path, kind, ending):
    path = written(tmp_path / f"d.{ending}", kind=kind, since=1)
    assert "Plant <u>7</u>" in words_in(path)
    assert MARKUP in words_in(path) or kind == "actions"
    if ending == "html":
        assert not has_live_markup(path.read_text(encoding="utf-8"))
    if ending == "xlsx":
        cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
        assert not [cell for cell in cells if cell.data_type == "f"]
        assert FORMULA in [cell.value for cell in cells] or kind in ("lopa", "actions")


def test_a_word_file_has_headings_contents_repeating_headers_page_numbers_and_charts(tmp_path):
    path = written(tmp_path / "d.docx")
    assert headings(path) == ["Summary", "A", "B", "BAD", "C", ODD_ID, "EMPTY", "FREE", "GATE"]
    file = docx.Document(path)
    body = file.element.body
    assert body.xpath(".//w:instrText[contains(., 'TOC')]")
    assert body.xpath(".//w:hyperlink/@w:anchor") == body.xpath(".//w:bookmarkStart/@w:name")
    assert len(body.xpath(".//w:tr[1]/w:trPr/w:tblHeader")) == len(file.tables) - 1  # the record
    assert "PAGE" in file.sections[0].footer.part.element.xml
    page = written(tmp_path / "d.html").read_text(encoding="utf-8")
    assert len(file.inline_shapes) == page.count('role="img"') > 10
    for key in body.xpath(".//a:blip/@r:embed"):
        assert len(Image.open(io.BytesIO(file.part.related_parts[key].blob)).getcolors()) > 3


@pytest.mark.skipif(not (shutil.which("soffice") and shutil.which("pdftotext")), reason="no office")
def test_libreoffice_lays_it_out_with_numbered_pages(tmp_path):
    path = written(tmp_path / "d.docx", sif=["C"])
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    words = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, path]
    subprocess.run(words, check=True, capture_output=True, timeout=200)
    text = subprocess.check_output(["pdftotext", "-layout", tmp_path / "d.pdf", "-"], text=True)
    pages = text.split("\f")[:-1]
    assert len(pages) >= 3
    for number, page in enumerate(pages, 1):
        assert re.search(rf"run 2 · hash \w{{64}} +Page {number} of {len(pages)}", page)


@pytest.fixture
def company(tmp_path):
    """A template as German Word saves it, with a translated style id, and with two sections."""
    file = docx.Document()
    file.styles["Heading 1"].font.size = Pt(31)
    file.styles["Heading 1"].style_id = "berschrift1"
    file.sections[0].header.paragraphs[0].text = "Company header"
    file.sections[0].footer.paragraphs[0].text = "Company footer"
    file.add_paragraph("Sample text")
    file.add_section()
    file.save(tmp_path / "company.docx")
    return tmp_path / "company.docx"


def test_a_template_gives_its_styles_header_and_footer_but_not_its_text(tmp_path, company):
    first = written(tmp_path / "first.docx", template=company, sif=["C"], run=1)
    # An earlier issue serves as a template too, and leaves neither its run nor its charts.
    second = written(tmp_path / "second.docx", template=first, kind="cause-effect")
    for path, run in ((first, 1), (second, 2)):
        file = docx.Document(path)
        (section,) = file.sections
        assert section.header.paragraphs[0].text == "Company header"
        theirs, ours = (p.text for p in section.footer.paragraphs)
        assert (theirs, f"run {run} " in ours) == ("Company footer", True)
        assert file.styles["Heading 1"].font.size == Pt(31)
        assert headings(path)[0] == "Summary"
        assert "Sample text" not in words_in(path)
    assert not [name for name in zipfile.ZipFile(second).namelist() if "media" in name]


def test_a_dotx_is_a_template_too(tmp_path, company):
    with zipfile.ZipFile(company) as source, zipfile.ZipFile(tmp_path / "c.dotx", "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"document.main", b"template.main"))
    file = docx.Document(written(tmp_path / "d.docx", template=tmp_path / "c.dotx", sif=["C"]))
    assert file.sections[0].header.paragraphs[0].text == "Company header"


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("d.html", {"template": "text.docx"}, "--template is for a Word file"),
        ("d.docx", {"template": "gone.docx"}, "gone.docx cannot be read"),
        ("d.docx", {"template": "text.docx"}, "text.docx is not a Word file"),
        ("d.docx", {"template": "book.docx"}, "book.docx is not a Word file"),
        ("d.docx", {"since": 9}, "There is no run 9"),
        ("d.docx", {"since": 2, "run": 1}, "Run 2 is later than run 1"),
    ],
)
def test_a_bad_call_writes_nothing(tmp_path, name, options, message):
    (tmp_path / "text.docx").write_text("no archive")
    openpyxl.Workbook().save(tmp_path / "book.docx")
    options = {k: tmp_path / v if k == "template" else v for k, v in options.items()}
    with pytest.raises(siltools.UnusableError, match=message):
        written(tmp_path / name, kind="cause-effect", **options)
    assert not (tmp_path / name).exists()


def test_neither_a_marked_up_issue_nor_a_users_file_is_overwritten(tmp_path, company):
    for _ in range(2):
        paths = [written(tmp_path / f"d.{e}", kind="cause-effect") for e in ("docx", "xlsx")]
    file = docx.Document(paths[0])
    file.core_properties.modified = datetime(2100, 1, 1)  # as Word does on saving
    file.save(paths[0])
    book = openpyxl.load_workbook(paths[1])
    book.properties.created = datetime(2000, 1, 1)  # the test is too quick for them to differ
    book.save(paths[1])
    for path in (*paths, company):
        before = path.read_bytes()
        with pytest.raises(siltools.UnusableError, match="left as it is"):
            written(path, kind="cause-effect")
        assert path.read_bytes() == before


def test_since_marks_what_is_new_changed_and_gone_and_nothing_else(tmp_path, asked):
    path = written(tmp_path / "d.docx", asked, since=1)
    file = docx.Document(path)
    table = next(t for t in file.tables if t.cell(0, 0).text == "Part")
    listed = {row.cells[0].text: row.cells[1].text for row in table.rows[1:]}
    changed = dict.fromkeys(("Summary", "S1", "S2"), "changed")
    assert listed == changed | {"S3": "removed", "S4": "new"}
    assert "Old words" in file.element.body.xpath(".//w:r[w:rPr/w:strike]/w:t/text()")
    same = words_in(written(tmp_path / "d.html", asked, since=2))
    assert ("Nothing has changed." in same, "Since run" in same) == (True, False)


def test_since_marks_only_the_cells_that_differ(tmp_path, asked):
    path = written(tmp_path / "d.xlsx", asked, kind="cause-effect", since=1)
    (row,) = sheet_rows(path, "A B x")
    assert row["Function"] == r"New \ufffe words (was: Old words)"
    assert (row["SIF"], row["Target"], row["XV-1"]) == ("S1", "SIL 2", "X")
    cells = {row[0].value: row[0] for row in openpyxl.load_workbook(path)["No area"]}
    assert [name for name, cell in cells.items() if cell.font.strike] == ["S3"]


def test_a_sif_that_the_earlier_run_lacks_is_new(tmp_path, asked):
    words = words_in(written(tmp_path / "d.html", asked, sif=["S4"], since=1))
    assert ("It is new since run 1." in words, "S3" in words) == (True, False)
