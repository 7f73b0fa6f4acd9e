"""Measure how long each page and report of the fpso example takes to appear, in real Chromium.

Run as ``python benchmarks/dashboard.py [RESULTS.duckdb]``. Without a database it runs the example
first.
"""

import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

SILTOOLS = str(Path(sys.executable).with_name("siltools"))
REPEATS = 3
# Each page, and the heading of the last thing that it draws.
PAGES = {
    "One SIF": "Elements",
    "Devices": "All devices",
    "Machinery": "The degree of each PL",
    "What if": "PFDavg by subsystem",
    "Designs": "What would mend the failing SIFs",
    "Changes and runs": "Runs",
    "Data quality": "By file",
    "SQL": "Views and columns",
    "Project status": "Data worth improving",
}


def seconds(action: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def siltools(*words: object) -> None:
    subprocess.run([SILTOOLS, *map(str, words)], check=True, capture_output=True)


def drawn(page: Page, name: str) -> None:
    page.locator(f"h3:text-is('{PAGES[name]}')").first.wait_for(state="attached")


def load(page: Page, address: str) -> None:
    page.goto(address)
    drawn(page, "Project status")


def go(page: Page, name: str) -> None:
    page.locator("[data-testid=stSidebarNavLink]", has_text=name).dispatch_event("click")
    drawn(page, name)


def wait_for_port(port: int) -> None:
    for _ in range(1200):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    raise TimeoutError("the dashboard did not start")


def measure_pages(page: Page, db: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    words = [SILTOOLS, "dashboard", "--db", str(db), "--port", str(port)]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL) as server:
        try:
            print(f"| the server starts | {seconds(wait_for_port, port):.1f} | |")
            loads = [seconds(load, page, f"http://127.0.0.1:{port}") for _ in range(REPEATS + 1)]
            times = {"the browser opens the status page": loads} | {name: [] for name in PAGES}
            for _ in range(REPEATS + 1):
                for name in PAGES:
                    times[name].append(seconds(go, page, name))
        finally:
            server.kill()
    for name, (first, *later) in times.items():
        print(f"| {name} | {first:.1f} | {statistics.median(later):.1f} |")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        db = Path(sys.argv[1]) if sys.argv[1:] else Path(scratch, "fpso", "results.duckdb")
        if not sys.argv[1:]:
            siltools("init", db.parent, "--example", "fpso")
            siltools("run", db.parent, "--direct")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        print("| | first time [s] | later, median [s] |\n|---|---|---|")
        measure_pages(page, db)
        for out in (Path(scratch, "report.html"), Path(scratch, "report.xlsx")):
            taken = seconds(siltools, "report", "--db", db, "--out", out)
            print(f"| writing {out.name} ({out.stat().st_size / 1e6:.0f} MB) | {taken:.1f} | |")
        opening = seconds(page.goto, Path(scratch, "report.html").as_uri())
        print(f"| opening report.html | {opening:.1f} | |")


if __name__ == "__main__":
    main()
