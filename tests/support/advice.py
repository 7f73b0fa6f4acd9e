"""Small SIFs for the tests of remedies and design search, read from files as a user's are."""

import csv
import io

from support.projects import write_project

from siltools.assessment.doubt import sample
from siltools.assessment.hardware import verify
from siltools.assessment.status import verdict_rows
from siltools.assessment.targets import determine
from siltools.ingest.calibration import read_calibration
from siltools.ingest.snapshot import take_snapshot
from siltools.model.results.status import SifStatus
from siltools.optimisation.advice import advise
from siltools.pipeline.inputs import ingest_files
from siltools.validate.project import validate


def table(rows):
    """Return dicts as CSV text. A key that a row lacks is a blank cell."""
    out = io.StringIO()
    writer = csv.DictWriter(out, list({key: None for row in rows for key in row}))
    writer.writeheader()
    writer.writerows(rows)
    return out.getvalue().replace("\r\n", "\n")


def validated(folder, settings="", **tables):
    """Return a project, short of the column checks, which are slow and tested elsewhere."""
    files = {"project.toml": f"draws = 1000\n{settings}"}
    texts = {name: rows if isinstance(rows, str) else table(rows) for name, rows in tables.items()}
    snapshot = take_snapshot(write_project(folder, files, **texts))
    read = ingest_files(snapshot, {})
    calibration = read_calibration(snapshot, read.settings.risk_graph)
    return validate(read.tables, read.settings, calibration, read.findings, columns_checked=True)


def only_case(folder, settings="", **tables):
    (case,) = validated(folder, settings, **tables).cases
    assert case.errors == ()
    return case


def status_of(case):
    """Return the verdict that a run gives, by none of the code in siltools.optimisation."""
    determined = determine(case)
    verified = verify(case) if case.subsystems else None
    sampled = verified and sample(case, verified.model, determined.target)
    rows = verdict_rows(case, determined, verified, sampled)
    return next(row for row in rows if isinstance(row, SifStatus))


def advice(case, row_type):
    determined = determine(case)
    rows = advise(case, determined.target, determined.hazard_frequency, status_of(case))
    return [row for row in rows if isinstance(row, row_type)]
