"""Takes tables from text to a run's rows, without Great Expectations or a database."""

import textwrap

from siltools.ingest.calibration import shipped_calibration
from siltools.model.sources import Snapshot
from siltools.pipeline.compute import compute_batch, gather
from siltools.pipeline.inputs import ingest_files
from siltools.pipeline.plan import plan_work
from siltools.pipeline.rows import run_rows
from siltools.validate.project import validate

# By hand, with L = rate x (0.99 x 1 + 0.01 x 15) years: PFDavg is about 1.11e-6 x 1.14 x 4380, or
# 5.5e-3. That passes SIL 2, and nothing is in doubt.
TIDY = {
    "project.toml": "draws = 2000",
    "sifs.csv": "sif_id,target_sil,mission_time\nS1,2,15 years",
    "devices.csv": """
        device_id,source,lambda_du,systematic_capability
        PT,made up,1e-7,3
        PLC,made up,1e-8,3
        XV,made up,1e-6,3
        SOV,made up,2e-7,3
    """,
    "elements.csv": """
        sif_id,subsystem,voting,channel,tag,device_id,test_interval,ptc,beta
        S1,sensor,1oo1,,PT-1,PT,8760 h,0.99,
        S1,logic,1oo1,,PLC-1,PLC,8760 h,0.99,
        S1,final element,1oo1,,XV-1,XV,8760 h,0.99,
    """,
}


class Run:
    def __init__(self, rows):
        self.rows = rows

    def view(self, view, **where):
        rows = (row for row in self.rows if row.view == view)
        return [row for row in rows if all(getattr(row, k) == v for k, v in where.items())]

    @property
    def status(self):
        """The verdict on the first function."""
        return [*self.view("sif_status"), *self.view("machine_status")][0]

    @property
    def asked(self):
        return sorted({row.code for row in self.view("questions")})


def quick_run(files=TIDY, **changed):
    """``elements="..."`` replaces or adds elements.csv; None leaves it out."""
    texts = files | {f"{table}.csv": text for table, text in changed.items()}
    data = {name: textwrap.dedent(text).strip().encode() for name, text in texts.items() if text}
    read = ingest_files(Snapshot("plant", data), {})
    calibration = shipped_calibration(read.settings.risk_graph)
    valid = validate(read.tables, read.settings, calibration, read.findings, columns_checked=True)
    plan = plan_work(valid, None)
    computed = gather(plan.to_compute, map(compute_batch, plan.batches))
    return Run([row for _, row in run_rows(valid, list(valid.findings), plan, computed)])


def swapped(table, old, new):
    """Return one of the tidy project's tables with some text replaced."""
    text = textwrap.dedent(TIDY[f"{table}.csv"]).strip()
    assert old in text
    return text.replace(old, new)
