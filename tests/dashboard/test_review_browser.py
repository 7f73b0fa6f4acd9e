"""``siltools review`` in a real browser, from a folder that does not exist yet to a clean pass."""

import pytest
from playwright.sync_api import expect
from support.browser import own_page, serving, settle
from support.resave import as_xlsx, rows_of

NOTE = "<img src=x onerror=alert(1)> **ask** :red[Ola]"
REGISTER = f"""\
SIF | Target SIL | Sensor λDU (FIT) | Logic λDU (FIT) | Ventilrate | TI (months) | PTC
SIF-101 | 1 | 300 | 20 | 900 | 12 | 100%

{NOTE}"""


def workbook(register):
    data = as_xlsx({"Register": rows_of(register), "Kontakter": rows_of("Navn | Rom\nDrift | 12")})
    return {"name": "plant.xlsx", "mimeType": "application/octet-stream", "buffer": data}


def choose(page, label, typed):
    box = page.get_by_role("combobox", name=label)
    box.click()
    box.fill(typed)
    page.get_by_role("option").filter(has_text=typed).first.click()


def press(page, name):
    page.get_by_role("button", name=name).click()


@pytest.mark.slow
def test_from_nothing_to_a_clean_pass_and_back_to_its_source_cell(browser, tmp_path):
    folder, book = tmp_path / "new" / "plant", workbook(REGISTER)
    with serving(folder, ["review"]) as address, own_page(browser, address) as page:
        page.goto(address)
        page.locator("input[type=file]").set_input_files(book | {"buffer": b"no workbook"})
        expect(page.locator(".notice.error")).to_contain_text("plant.xlsx is not a .xlsx file")
        expect(page.locator("input[type=file]")).to_have_count(1)  # The used one goes last.
        page.locator("input[type=file]").set_input_files(book)
        press(page, "Replace it")

        press(page, "Next: check the sheets")
        expect(page.locator("td.fate-open")).to_have_text(["900", NOTE])
        choose(page, "Read it as", "lambda_du")
        choose(page, "Of which part", "final element")
        expect(page.get_by_role("button", name="Save column")).to_be_enabled()
        choose(page, "Unit", "FIT")
        press(page, "Save column")
        expect(page.locator("td.fate-open")).to_have_text([NOTE])
        press(page, "Next sheet to settle")
        expect(page.get_by_text("No table was read")).to_be_visible()
        choose(page, "Read the whole sheet as", "Ignore")
        press(page, "Save sheet")
        expect(page.locator("td.fate-ignored")).to_have_count(4)

        press(page, "Run")
        expect(page.locator(".tile.provisional .value")).to_have_text("1")
        # (300 + 20 + 900) FIT x 8760 h / 2 = 5.34e-3, less 0.4% where failures overlap
        expect(page.get_by_role("row", name="SIF-101")).to_contain_text("5.3")
        press(page, "Next: 1 open question")
        page.get_by_role("textbox", name="Why it may stand").fill("Står på tegning 7.")
        page.get_by_role("textbox", name="Answered by").fill("Instruments")
        press(page, "Save answer")
        expect(page.get_by_text("It counts from the next run")).to_be_visible()
        press(page, "Run again")
        expect(page.locator(".tile.pass .value")).to_have_text("1")

        page.get_by_role("link", name="SIF-101").click()
        settle(page, "SIF-101")
        page.get_by_role("tab", name="Inputs and assumptions").click()
        page.get_by_role("link", name="row 2, column E").first.click()
        expect(page.locator("td.marked.fate-used")).to_have_text("900")
    assert (folder / "plant.xlsx").read_bytes() == book["buffer"]
    assert (
        '"Ventilrate" = "final element: lambda_du in FIT"' in (folder / "layout.toml").read_text()
    )
