"""The real server in a real browser, which may talk to nothing else."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect
from support.browser import own_page, serving, settle
from support.documents import headings
from support.projects import edit
from support.showcase import FORMULA, MARKUP, showcase

import siltools
from siltools.reports.issuing import issue
from siltools.reports.results import open_results


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    folder = shutil.copytree(showcase().parent, tmp_path_factory.mktemp("site") / "plant")
    with serving(folder / "results.duckdb") as address:
        yield address, folder


@pytest.fixture
def page(browser, site):
    with own_page(browser, site[0]) as opened:
        yield opened


def go(page, name):
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=name).click()
    settle(page, name)


def test_from_the_status_page_to_a_mended_sif_a_query_and_a_new_run(page, site):
    address, folder = site
    page.goto(address)
    settle(page)
    page.get_by_role("link", name="C", exact=True).click()
    settle(page, "C")
    expect(page.locator(".notice.fail")).to_contain_text("PFDavg 4.38e-2")
    expect(page.locator("svg polyline.curve")).to_be_visible()
    assert page.url == f"{address}/sif?sif=C"

    page.get_by_test_id("stPageLink").get_by_text("What if").click()
    settle(page, "What if")
    interval = page.get_by_role("combobox", name="Proof test every")
    interval.click()
    interval.fill("2 months")
    interval.press("Enter")
    # 1e-5 x 1460 / 2
    expect(page.locator(".notice.provisional")).to_contain_text("PFDavg 7.3e-3")

    go(page, "SQL")
    expect(page.get_by_role("heading", name="Answer")).to_be_visible()
    page.get_by_role("textbox", name="Query").fill("SELECT description FROM sif_status")
    page.get_by_role("button", name="Run query").click()
    expect(page.get_by_role("cell", name=MARKUP)).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").first.click()
    assert f"'{FORMULA}" in Path(download.value.path()).read_text("utf-8-sig").splitlines()

    page.get_by_role("link", name="Project status").click()
    expect(page.get_by_text("Run 2 of")).to_be_visible()
    edit(folder / "devices.csv", "switch,1e-5", "switch,1e-6")
    siltools.run(folder)
    expect(page.get_by_text("Run 3 of")).to_be_visible()
    expect(page.locator(".tile.provisional .value").first).to_have_text("4")


def test_a_link_to_a_sif_fits_a_phone_and_shows_text_as_typed(page, site):
    page.set_viewport_size({"width": 380, "height": 800})
    page.goto(f"{site[0]}/sif?sif=A")
    settle(page, "A")
    page.get_by_role("tab", name="Target").click()
    expect(page.locator("svg text", has_text=MARKUP[:37])).to_be_visible()
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    with page.expect_download() as download:
        page.get_by_role("button", name="Verification sheet").click()
    assert "4.38e-3" in Path(download.value.path()).read_text("utf-8")


def test_the_report_needs_nothing_else(page):
    page.set_content(issue(open_results(showcase())).decode())
    page.get_by_role("link", name="B", exact=True).first.click()
    expect(page.locator(":target .lead")).to_contain_text(MARKUP)
    expect(page.locator(":target svg polyline.curve")).to_be_visible()


def test_the_first_answer_is_what_to_do_and_each_document_can_be_downloaded(page, site):
    page.goto(site[0])
    expect(page.locator("h3").first).to_have_text("Actions")
    go(page, "Documents")
    expect(page.get_by_role("button", name="Word")).to_have_count(5)
    with page.expect_download() as download:
        page.get_by_role("button", name="Word").nth(1).click()
    assert download.value.suggested_filename.startswith("Safety-requirements-specification")
    assert "EMPTY" in headings(str(download.value.path()))
