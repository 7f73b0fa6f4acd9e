"""The empty Word file that a document is written into: ours, or a company's template."""

import copy
import io
import zipfile
from pathlib import Path

import docx
from docx.document import Document as WordFile
from docx.enum.section import WD_ORIENT
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.shared import Mm

from siltools.model.errors import UnusableError
from siltools.reports.markup import asset

_TEMPLATE_TYPE = CONTENT_TYPE.WML_DOCUMENT_MAIN.replace("document.main", "template.main")
_MOST_UNPACKED_BYTES = 500 * 10**6
# Only a body refers to these, and a template's body is not kept.
_OF_THE_BODY = (RELATIONSHIP_TYPE.IMAGE, RELATIONSHIP_TYPE.HYPERLINK, RELATIONSHIP_TYPE.COMMENTS)


def blank_file(template: Path | None, *, landscape: bool) -> WordFile:
    """Return a file with styles, one section and an empty body."""
    file = _company_file(template) if template else _own_file()
    section = file.sections[-1]
    if not (section.page_width and section.page_height):
        section.page_width, section.page_height = Mm(210), Mm(297)
    width, height = section.page_width, section.page_height
    if landscape and width and height and width < height:
        section.orientation = WD_ORIENT.LANDSCAPE
        section.page_width, section.page_height = height, width
    return file


def add_styles(file: WordFile) -> dict[str, str]:
    """Add the styles that a file lacks. Return its id for each of ours, which may be translated."""
    styles = file.styles.element
    theirs = {(style.name_val or "").lower(): style.styleId for style in styles.style_lst}
    ids: dict[str, str] = {}
    for style in list(parse_xml(asset("word-styles.xml"))):
        own, name = style.get(qn("w:styleId")), style.find(qn("w:name")).get(qn("w:val")).lower()
        ids[own] = theirs.get(name) or (f"{own}SIL" if own in theirs.values() else own)
        if name not in theirs:
            style.set(qn("w:styleId"), ids[own])
            for link in (*style.findall(qn("w:basedOn")), *style.findall(qn("w:next"))):
                link.set(qn("w:val"), ids[link.get(qn("w:val"))])
            styles.append(style)
    return ids


def _own_file() -> WordFile:
    file = docx.Document()
    for style in file.styles.element.style_lst:
        file.styles.element.remove(style)
    # These hold a second copy of those styles, lists that name them, and a picture of a page.
    for owner in (file.part, file.part.package):
        for key, link in list(owner.rels.items()):
            if link.reltype.endswith(("stylesWithEffects", "numbering", "thumbnail")):
                del owner.rels[key]
    for setting in file.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    section = file.sections[-1]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = section.top_margin = Mm(17)
    section.bottom_margin, section.footer_distance = Mm(20), Mm(9)
    return file


def _company_file(path: Path) -> WordFile:
    try:
        file = docx.Document(_as_document(path))
        body = file.element.body
        last = body.get_or_add_sectPr()
    except OSError as error:
        raise UnusableError(f"The template {path} cannot be read: {error.strerror}.") from None
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError, AttributeError, RuntimeError):
        raise UnusableError(
            f"The template {path} is not a Word file. Save it as .docx or .dotx, with no password."
        ) from None
    # A section with no header of its own has that of the section before it.
    for section in reversed(body.xpath(".//w:pPr/w:sectPr")):
        for link in section.xpath("w:headerReference | w:footerReference"):
            kind = link.get(qn("w:type"))
            if not any(each.get(qn("w:type")) == kind for each in last.findall(link.tag)):
                last.insert(0, copy.deepcopy(link))
    body.clear_content()
    for key, link in list(file.part.rels.items()):
        if link.reltype in _OF_THE_BODY or "/comments" in link.reltype:
            del file.part.rels[key]
    return file


def _as_document(path: Path) -> io.BytesIO:
    """A .dotx differs from a .docx only in its declared type."""
    out = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(out, "w") as target:
        if sum(entry.file_size for entry in source.infolist()) > _MOST_UNPACKED_BYTES:
            raise UnusableError(f"The template {path} is too large. Remove its text and pictures.")
        for name in source.namelist():
            content = source.read(name)
            if name == "[Content_Types].xml":
                content = content.replace(
                    _TEMPLATE_TYPE.encode(), CONTENT_TYPE.WML_DOCUMENT_MAIN.encode()
                )
            target.writestr(name, content)
    return out
