"""Measure the CPU time of each document of the fpso example, against the HTML report's.

Run as ``python benchmarks/documents.py [RESULTS.duckdb [KIND]...]``. Without a database it runs the
example first. Each time is from opening the results to the file's bytes.
"""

import sys
import tempfile
import time
from pathlib import Path

import siltools
from siltools.cli.start import examples
from siltools.reports.issuing import FORMATS, KINDS, issue
from siltools.reports.results import open_results


def measure(db: Path, kind: str, ending: str) -> tuple[float, int]:
    start = time.process_time()
    content = issue(open_results(db), kind, ending)
    return time.process_time() - start, len(content)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        db = Path(sys.argv[1]) if sys.argv[1:] else Path(scratch, "results.duckdb")
        if not sys.argv[1:]:
            siltools.run(examples()["fpso"], db)
        measure(db, "actions", "docx")  # so that no document pays for the imports
        report, _ = measure(db, "verification", "html")
        print(f"The HTML report of {len(open_results(db).statuses)} SIFs takes {report:.1f} s.\n")
        print("| document | CPU time [s] | over the HTML report's | size [MB] |\n|---|---|---|---|")
        for kind in sys.argv[2:] or KINDS:
            for ending in FORMATS:
                seconds, size = measure(db, kind, ending)
                figures = f"{seconds:.1f} | {seconds / report:.2f} | {size / 1e6:.1f}"
                print(f"| {kind}.{ending} | {figures} |")


if __name__ == "__main__":
    main()
