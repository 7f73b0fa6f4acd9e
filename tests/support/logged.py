"""A small plant in service, and a quick way to run it with other logs."""

import textwrap
from datetime import date, timedelta

from support.quick import TIDY, Run, quick_run

from siltools.model.sources import Snapshot
from siltools.pipeline.compute import compute_batch, gather
from siltools.pipeline.input_rows import input_rows
from siltools.pipeline.inputs import ingest_files, validate_tables
from siltools.pipeline.plan import plan_work
from siltools.pipeline.rows import run_rows

START = date(2020, 1, 1)
SETTINGS = 'draws = 200\nin_service = "2020-01-01"\nas_of = 2023-06-01\n'
YEARLY = [START + timedelta(365 * n) for n in (1, 2, 3)]
HEADER = "tag,sif_id,date,kind,result,failure_class,restored,work_order\n"
ON_PLAN = HEADER + "".join(f",S{n},{day},proof,pass,,,\n" for day in YEARLY for n in (1, 2))
# S1 is the tidy SIF. S2 shares its solver, and has a 1oo2 pair under one plain tag.
PLANT = TIDY | {
    "project.toml": SETTINGS,
    "sifs.csv": "sif_id,target_sil,mission_time\nS1,2,15 years\nS2,2,15 years",
    "elements.csv": textwrap.dedent(TIDY["elements.csv"]).strip()
    + "\nS2,sensor,1oo2,,PT-2,PT,8760 h,0.99,0.1\nS2,logic,1oo1,,PLC-1,PLC,8760 h,0.99,"
    + "\nS2,final element,1oo1,,XV-2,SOV,8760 h,0.99,",
    "tests.csv": ON_PLAN,
}


def logged(settings="", **changed):
    return quick_run(PLANT | {"project.toml": SETTINGS + settings}, **changed)


def checked(files=PLANT, **changed):
    """As ``logged``, with Great Expectations and the rows of the inputs. A file may be bytes."""
    texts = files | {f"{table}.csv": text for table, text in changed.items()}
    data = {
        name: text if isinstance(text, bytes) else textwrap.dedent(text).strip().encode() + b"\n"
        for name, text in texts.items()
        if text
    }
    snapshot = Snapshot("plant", data)
    read = ingest_files(snapshot, {})
    valid = validate_tables(snapshot, read)
    plan = plan_work(valid, None)
    computed = gather(plan, map(compute_batch, plan.batches))
    return Run([r for _, r in run_rows(valid, input_rows(snapshot, read, valid), plan, computed)])


def operation(run, sif="S1"):
    (row,) = run.view("sif_operation", sif_id=sif)
    return row


def next_test(run, tag="XV-1", kind="proof"):
    (row,) = run.view("test_schedule", tag=tag, kind=kind)
    return row


def asked_of(run, code):
    """Return the SIFs of a question, which must be asked as one."""
    rows = run.view("questions", code=code)
    assert len({row.question_id for row in rows}) == 1
    return {row.sif_id for row in rows}
