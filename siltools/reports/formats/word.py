"""A document as a Word file.

python-docx keeps the package, styles and footers. The body is written as XML text, since making
hundreds of tables cell by cell through its objects takes minutes.
"""

import functools
import io
import re
from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path

from docx.document import Document as WordFile
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.parts.image import ImagePart
from markupsafe import Markup

from siltools.own_reports import AUTHOR, REPORT_MARK
from siltools.reports.blocks import Panel
from siltools.reports.documents.document import Chapter, Document, on_paper
from siltools.reports.formats import pictures
from siltools.reports.formats.pieces import (
    CHANGED_TINT,
    Cell,
    Chart,
    Grid,
    Span,
    colours,
    pieces_of,
    plain,
    storable,
)
from siltools.reports.formats.word_template import add_styles, blank_file
from siltools.store.attempts import utc_now

# Lengths are in twips, 1440 to an inch, but a picture's are in EMU.
_LETTER, _PADDING, _CROSS = 92, 230, 330
_EMU_PER_PIXEL, _EMU_PER_TWIP = 9525, 635
_MOST_COLUMNS = 63
_ALIGNED = {"number": "right", "ordinal": "right", "cross": "center"}
_EXPONENT = re.compile(r"(?<=\de)-(?=\d)")
_NEW_PAGE = "<w:pageBreakBefore/>"
_TAB = "<w:r><w:tab/></w:r>"
_SETTINGS_AFTER_UPDATE = (
    *("w:hdrShapeDefaults", "w:footnotePr", "w:endnotePr", "w:compat", "w:docVars", "w:rsids"),
    *("m:mathPr", "w:themeFontLang", "w:clrSchemeMapping", "w:shapeDefaults", "w:decimalSymbol"),
)


def word_file(document: Document, template: Path | None = None) -> bytes:
    file = blank_file(template, landscape=document.landscape)
    writer = _Writer(file)
    parts = "".join(writer.body(document))
    body = parse_xml(f"<w:body {nsdecls('w', 'r', 'wp', 'a', 'pic')}>{parts}</w:body>")
    writer.footers(document)
    section = file.element.body.sectPr
    section.getparent().clear_content()
    for element in list(body):
        section.addprevious(element)
    settings = file.settings.element
    if settings.find(qn("w:updateFields")) is None:  # Word then numbers the contents.
        update = parse_xml(f'<w:updateFields {nsdecls("w")} w:val="true"/>')
        later = map(qn, _SETTINGS_AFTER_UPDATE)
        following = next(settings.iterchildren(*later), None)
        settings.insert(len(settings) if following is None else settings.index(following), update)
    about = file.core_properties
    about.title = storable(f"{document.title}: {document.run.project}")[:255]
    about.author = about.last_modified_by = AUTHOR
    about.keywords, about.comments = REPORT_MARK, f"Run hash {document.run.run_hash}"
    about.created = about.modified = utc_now()
    out = io.BytesIO()
    file.save(out)
    return out.getvalue()


def _shading(colour: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{colour[1:]}"/>'


@functools.cache
def _tint(tone: str) -> str:
    return _shading(colours("tint").get(tone, "#eef1f5")) if tone else ""


@functools.cache
def _run_properties(style: str) -> str:
    toned = f'<w:b/><w:color w:val="{colours("tone").get(style, "#55657a")[1:]}"/>'
    known = {
        "small": '<w:color w:val="55657a"/>',
        "strong": "<w:b/>",
        "ins": _shading(CHANGED_TINT),
        "del": '<w:strike/><w:color w:val="55657a"/>',
    }
    return f"<w:rPr>{known.get(style, toned)}</w:rPr>" if style else ""


def _runs(spans: Iterable[Span]) -> str:
    start = '<w:t xml:space="preserve">'
    return "".join(
        f"<w:r>{_run_properties(style)}{start}"
        + _EXPONENT.sub(f"</w:t><w:noBreakHyphen/>{start}", escape(text, False))
        .replace("\t", " ")
        .replace("\n", f"</w:t><w:br/>{start}")
        + "</w:t></w:r>"
        for text, style in spans
    )


def _words(text: str) -> str:
    return _runs(plain(text).spans)


def _field_mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def _field_start(code: str) -> str:
    instruction = f'<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>'
    return _field_mark("begin") + instruction + _field_mark("separate")


def _field(code: str) -> str:
    return f'<w:fldSimple w:instr=" {code} "><w:r><w:t/></w:r></w:fldSimple>'


def _widths(grid: Grid, room: int) -> list[int]:
    """Share a page's width as a browser would: each longest word first, then the longest lines."""
    if grid.css in ("even", "signatures"):
        return [room // len(grid.kinds)] * len(grid.kinds)
    least, most = [], []
    for place, kind in enumerate(grid.kinds):
        text = "\n".join({row[place].text for row in grid.rows})
        title = grid.header[place] if grid.header else ""
        line = min(max(map(len, text.split("\n"))), 110)
        word = max((len(each) for each in f"{text} {title}".split()), default=1)
        word = min(max(word, line * (kind in ("name", "number"))), 20)
        least.append(_CROSS if kind == "cross" else _PADDING + _LETTER * word)
        most.append(_CROSS if kind == "cross" else _PADDING + _LETTER * max(word, line))
    spare, wanted = room - sum(least), sum(most) - sum(least)
    if spare <= 0 or spare >= wanted:
        chosen = least if spare <= 0 else most
        whole = max(room, sum(chosen)) if grid.css == "crosses" else sum(chosen)
        return [width * room // whole for width in chosen]
    return [low + (high - low) * spare // wanted for low, high in zip(least, most, strict=True)]


class _Writer:
    def __init__(self, file: WordFile) -> None:
        self.file, self.styles, self.charts = file, add_styles(file), 0
        page = file.sections[-1]
        margins = (page.left_margin or 0) + (page.right_margin or 0) + (page.gutter or 0)
        self.room = max(((page.page_width or 0) - margins) // _EMU_PER_TWIP, 2000)
        self.right_tab = (
            f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{self.room}"/></w:tabs>'
        )
        self.gap = self.paragraph("SILFooter", "")
        """Word joins two tables that have no paragraph between them."""

    def paragraph(self, style: str, content: str, properties: str = "") -> str:
        named = f'<w:pStyle w:val="{escape(self.styles[style])}"/>'
        return f"<w:p><w:pPr>{named}{properties}</w:pPr>{content}</w:p>"

    def body(self, document: Document) -> Iterator[str]:
        yield self.paragraph("Title", _words(document.title))
        yield self.paragraph("Subtitle", _words(document.run.project))
        yield self.paragraph("Normal", _words(document.issue))
        yield from self._content(document.cover, "TOCHeading")
        chapters = [document.summary, *document.chapters]
        yield from self._contents(chapters)
        for number, chapter in enumerate(chapters):
            start = f'<w:bookmarkStart w:id="{number}" w:name="_Toc{number:08}"/>'
            title = f'{start}{_words(chapter.title)}<w:bookmarkEnd w:id="{number}"/>'
            yield self.paragraph("Heading1", title, _NEW_PAGE * (number < 2 or bool(chapter.kind)))
            yield self.paragraph("Normal", _words(chapter.lead)) if chapter.lead else ""
            content = list(self._content(chapter, "Heading2"))
            # A heading follows, and an empty line that spills over would make a blank page.
            is_spare = chapter is not chapters[-1] and content[-1:] == [self.gap]
            yield from content[:-1] if is_spare else content

    def _contents(self, chapters: list[Chapter]) -> Iterator[str]:
        yield self.paragraph("TOCHeading", _words("Contents"))
        for number, chapter in enumerate(chapters):
            page = _field(rf"PAGEREF _Toc{number:08} \h")
            entry = f'<w:hyperlink w:anchor="_Toc{number:08}">{_words(chapter.title)}{_TAB}{page}'
            start = "" if number else _field_start(r'TOC \o "1-1" \h \z')
            end = _field_mark("end") if chapter is chapters[-1] else ""
            yield self.paragraph("TOC1", f"{start}{entry}</w:hyperlink>{end}", self.right_tab)

    def _content(self, chapter: Chapter, heading: str) -> Iterator[str]:
        yield from self._pieces(chapter.opening)
        for panel in on_paper(chapter.panels):
            yield self.paragraph(heading, _words(panel.title))
            yield self.paragraph("SILNote", _words(panel.note)) if panel.note else ""
            yield from self._pieces(panel)

    def _pieces(self, part: Panel | Markup) -> Iterator[str]:
        for piece in pieces_of(part):
            if isinstance(piece, Cell):
                yield self.paragraph("Normal", _runs(piece.spans), _tint(piece.tone))
            elif isinstance(piece, Chart):
                yield self.paragraph("Normal", self._picture(piece))
            else:
                for first in range(0, len(piece.kinds), _MOST_COLUMNS):
                    some = slice(first, first + _MOST_COLUMNS)
                    rows = [row[some] for row in piece.rows]
                    yield self._table(Grid(piece.header[some], rows, piece.kinds[some], piece.css))
                    yield self.gap

    def _table(self, grid: Grid) -> str:
        widths = _widths(grid, self.room)
        starts = [f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>' for width in widths]
        aligned = [f'<w:jc w:val="{_ALIGNED[k]}"/>' if k in _ALIGNED else "" for k in grid.kinds]
        opened = [self.paragraph("SILCell", "", each).removesuffix("</w:p>") for each in aligned]
        height = '<w:trHeight w:val="560"/>' if grid.css == "signatures" else ""
        # A row that may be longer than a page must be free to break.
        whole = ("<w:cantSplit/>" * all(len(c.text) < 600 for c in row) for row in grid.rows)
        rows = (
            f"<w:tr><w:trPr>{unbroken}{height}</w:trPr>"
            + "".join(
                f"{start}{_tint(cell.tone)}</w:tcPr>{line}{_runs(cell.spans)}</w:p></w:tc>"
                for start, line, cell in zip(starts, opened, row, strict=True)
            )
            + "</w:tr>"
            for row, unbroken in zip(grid.rows, whole, strict=True)
        )
        columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        named = int(bool(grid.header))
        return (
            f'<w:tbl><w:tblPr><w:tblStyle w:val="{escape(self.styles["SILTable"])}"/>'
            f'<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
            f'<w:tblLook w:val="00{2 * named}0" w:firstRow="{named}"/></w:tblPr>'
            f"<w:tblGrid>{columns}</w:tblGrid>{self._header(grid, starts, aligned)}"
            f"{''.join(rows)}</w:tbl>"
        )

    def _header(self, grid: Grid, starts: list[str], aligned: list[str]) -> str:
        if not grid.header:
            return ""
        cells, height = [], 0
        for title, kind, start, side in zip(grid.header, grid.kinds, starts, aligned, strict=True):
            turn = '<w:vAlign w:val="bottom"/>'
            if kind == "cross":
                turn, side = '<w:textDirection w:val="btLr"/><w:vAlign w:val="center"/>', ""
                height = max(height, min(300 + 100 * len(title), 4000))
            words = self.paragraph("SILCellHeading", _runs([Span(title)]), side)
            cells.append(f"{start}{turn}</w:tcPr>{words}</w:tc>")
        tall = f'<w:trHeight w:val="{height}"/>' if height else ""
        return f"<w:tr><w:trPr><w:cantSplit/>{tall}<w:tblHeader/></w:trPr>{''.join(cells)}</w:tr>"

    def _picture(self, chart: Chart) -> str:
        self.charts += 1
        picture, name = pictures.picture_of(chart), f"silChart{self.charts}"
        # python-docx's own way compares each picture with all before it.
        part = ImagePart(PackURI(f"/word/media/{name}.png"), CONTENT_TYPE.PNG, picture.png)
        self.file.part.rels.add_relationship(RELATIONSHIP_TYPE.IMAGE, part, name)
        scale = min(_EMU_PER_PIXEL, self.room * _EMU_PER_TWIP // pictures.WIDTH)
        size = f'cx="{pictures.WIDTH * scale}" cy="{picture.height * scale}"'
        about = f'id="{100_000 + self.charts}" name="{name}" descr="{escape(chart.summary)}"'
        return (
            f"<w:r><w:drawing><wp:inline><wp:extent {size}/><wp:docPr {about}/><a:graphic>"
            '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture">'
            f"<pic:pic><pic:nvPicPr><pic:cNvPr {about}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{name}"/><a:stretch><a:fillRect/></a:stretch>'
            f'</pic:blipFill><pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm>'
            '<a:prstGeom prst="rect"/></pic:spPr></pic:pic></a:graphicData></a:graphic>'
            "</wp:inline></w:drawing></w:r>"
        )

    def footers(self, document: Document) -> None:
        """Name the run on every page, below a template's own footer, and number the pages."""
        run, section = document.run, self.file.sections[-1]
        footers = [section.footer]
        footers += [section.first_page_footer] * section.different_first_page_header_footer
        footers += [section.even_page_footer] * self.file.settings.odd_and_even_pages_header_footer
        for footer in footers:
            fresh = footer.is_linked_to_previous
            footer.is_linked_to_previous = False
            element = footer.part.element
            for line in element.findall(qn("w:p")):
                # An earlier document of ours may be the template, and names another run.
                if fresh or line.style == self.styles["SILFooter"]:
                    element.remove(line)
            codes = element.xpath(".//w:instrText/text() | .//w:fldSimple/@w:instr")
            words = _words(f"{document.title} · run {run.run_id} · hash {run.run_hash}")
            if not any(code.split()[:1] == ["PAGE"] for code in codes):
                words += f"{_TAB}{_words('Page ')}{_field('PAGE')}"
                words += f"{_words(' of ')}{_field('NUMPAGES')}"
            line = self.paragraph("SILFooter", words, self.right_tab.replace("dot", "none"))
            element.append(parse_xml(line.replace("<w:p>", f"<w:p {nsdecls('w')}>", 1)))
