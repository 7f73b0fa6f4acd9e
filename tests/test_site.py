"""The manual builds as a site that is whole, and can be searched with no network."""

import re
import shutil
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import sync_playwright
from support.projects import ROOT


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    shutil.copytree(ROOT / "docs", folder / "docs")
    shutil.copy(ROOT / "mkdocs.yml", folder)
    subprocess.run([sys.executable, "-m", "zensical", "build", "--strict"], cwd=folder, check=True)
    return folder / "build/site"


def test_the_menu_has_every_page_in_the_order_of_the_contents():
    menu = re.findall(r"[\w-]+\.md", (ROOT / "mkdocs.yml").read_text(encoding="utf-8"))
    contents = (ROOT / "docs/index.md").read_text(encoding="utf-8")
    assert menu == ["index.md", *re.findall(r"^\| \[.*?\]\((.*?)\)", contents, re.MULTILINE)]


def test_every_link_stays_within_the_site(site):
    pages = {path: path.read_text(encoding="utf-8") for path in site.glob("*.html")}
    del pages[site / "404.html"]  # Only a server shows it.
    assert len(pages) == len(list((ROOT / "docs").glob("*.md")))
    for page, html in pages.items():
        for link in map(urlsplit, re.findall(r'<\w+ [^>]*?\b(?:href|src)="([^"]*)"', html)):
            if link.hostname != "127.0.0.1":
                target = site / link.path if link.path else page
                assert not link.netloc, (page.name, link)
                assert target.exists(), (page.name, link)
                assert not link.fragment or f'id="{link.fragment}"' in pages[target], link


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH")
def test_the_search_works_from_a_file_and_asks_for_nothing_else(site):
    asked = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(offline=True)
        page.set_default_timeout(90_000)
        page.on("request", lambda request: asked.append(request.url))
        page.goto((site / "index.html").as_uri())
        page.get_by_role("button", name="Search").click()
        page.get_by_placeholder("Search").fill("heartbeat")
        page.get_by_role("option", name="The heartbeat").click()
        page.get_by_role("heading", name="Operating it").wait_for()
    assert [url for url in asked if not url.startswith(site.as_uri())] == []
