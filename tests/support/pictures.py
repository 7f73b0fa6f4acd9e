"""Writes the tutorial's workbook from its page, and takes the manual's pictures in Chromium.

Run it with ``make pictures``.
"""

import datetime
import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import xlsxwriter
from PIL import Image
from playwright.sync_api import sync_playwright
from support.browser import serving, settle
from support.projects import ROOT, SILTOOLS
from support.tutorial import WORKBOOK, follow, sheets

WIDTH = 1440


def write_workbook():
    with xlsxwriter.Workbook(WORKBOOK, {"strings_to_numbers": True}) as book:
        # A fixed date keeps the file's bytes the same.
        book.set_properties({"title": "A made-up study", "created": datetime.datetime(2026, 1, 1)})
        header = book.add_format({"bold": True, "bg_color": "#DDE5EE"})
        for name, rows in sheets().items():
            sheet = book.add_worksheet(name)
            for number, cells in enumerate(rows):
                sheet.write_row(number, 0, cells, None if number else header)
            sheet.autofit()


def save(png, name):
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(ROOT / "docs/images" / name)


def of_dashboard(page, project, path, height):
    with serving(project / "results.duckdb") as address:
        page.set_viewport_size({"width": WIDTH, "height": height})
        page.goto(address + path)
        settle(page)
        return page.screenshot(animations="disabled")


def of_first_chapter(page, path):
    page.goto(path.as_uri())
    return page.locator("#part-0").screenshot()


def of_the_tutorial(page, folder):
    project = folder / "separator"
    takes = {
        "tutorial-status.png": lambda: of_dashboard(page, project, "/", 566),
        "sif.png": lambda: of_dashboard(page, project, "/sif?sif=PAHH-101", 920),
        "tutorial-lopa.png": lambda: of_first_chapter(page, folder / "lopa.html"),
    }
    for kind, step in follow(project):
        if kind == "command" and step[0] != "dashboard":
            subprocess.run([SILTOOLS, *step], cwd=folder, check=True, capture_output=True)
        elif kind == "picture":
            save(takes.pop(step)(), step)
            if not takes:
                return


def of_the_plant(page, folder):
    for words in (["init", "plant", "--example", "fpso"], ["run", "plant", "--direct"]):
        subprocess.run([SILTOOLS, *words], cwd=folder, check=True, capture_output=True)
    save(of_dashboard(page, folder / "plant", "/", 834), "status.png")


if __name__ == "__main__":
    write_workbook()
    subjects = {"tutorial": of_the_tutorial, "plant": of_the_plant}
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        tab.set_default_timeout(120_000)
        for subject in sys.argv[1:] or subjects:
            subjects[subject](tab, Path(scratch))
