import functools
import os
import random
import shutil

import pytest
from support.projects import PLANT, ROOT, edit, results_of, select, write_project
from threadpoolctl import threadpool_limits

import siltools
from siltools.pipeline.direct import run_direct
from siltools.pipeline.replay import replay, stored_project
from siltools.pipeline.request import RunRequest
from siltools.pipeline.workers import Workers, cores
from siltools.store import writing
from siltools.store.audit import audit


@pytest.fixture
def project(tmp_path):
    siltools.run(write_project(tmp_path / "plant"))
    return tmp_path / "plant"


def test_the_threads_that_write_a_large_project_store_the_same(project, tmp_path, monkeypatch):
    def run_again(folder):
        edit(folder / "devices.csv", "pump,2e-6", "pump,3e-6")
        return siltools.run(folder).db

    in_turn = run_again(project)
    monkeypatch.setattr(writing, "_FEW_ROWS", 0)
    siltools.run(other := write_project(tmp_path / "other" / "plant"))
    side_by_side = run_again(other)
    assert results_of(side_by_side) == results_of(in_turn)
    assert audit(side_by_side).faults == ()


def test_a_changed_rate_recomputes_its_sifs_alone_and_equals_a_fresh_run(project, tmp_path):
    edit(project / "devices.csv", "pump,2e-6", "pump,3e-6")
    summary = siltools.run(project)
    assert (summary.run.sifs_computed, summary.run.sifs_reused) == (1, 2)
    (change,) = summary.changes
    assert (change.sif_id, change.old_status, change.new_status) == ("B", "pass", "fail")
    assert (change.old_pfd, change.new_pfd) == pytest.approx((8.76e-3, 1.314e-2))
    assert change.cause == "devices pump: lambda_du from 2e-06 1/h to 3e-06 1/h"
    assert results_of(summary.db) == results_of(siltools.run(project, tmp_path / "new.duckdb").db)


def test_a_further_field_record_is_named_as_added_and_not_as_an_edit(project):
    records = "device_id,operating_hours,du_failures\npump,900000,0\n"
    (project / "field_records.csv").write_text(records)
    siltools.run(project)
    (project / "field_records.csv").write_text(records + "pump,100000,4\n")
    (change,) = siltools.run(project).changes
    (record,) = (cause for cause in change.cause.split("; ") if cause.startswith("field_records"))
    assert record == "field_records pump added (du_failures 4, operating_hours 100000 h)"


def test_history_shows_every_run_and_stores_an_unchanged_result_once(project):
    edit(project / "devices.csv", "pump,2e-6", "pump,3e-6")
    db = siltools.run(project).db
    history = (
        "SELECT run_id, sif_id, status FROM history.sif_status WHERE sif_id <> 'C' ORDER BY ALL"
    )
    assert select(db, history) == [
        (1, "A", "pass"),
        (1, "B", "pass"),
        (2, "A", "pass"),
        (2, "B", "fail"),
    ]
    assert select(db, "SELECT count(*) FROM stored.sif_status") == [(4,)]


def test_nothing_changed_adds_no_run_and_keeps_the_exit_status(project):
    edit(project / "devices.csv", "pump,2e-6", "pump,words")
    siltools.run(project)
    again = siltools.run(project)
    assert (again.unchanged, again.run_id, again.exit_status) == (True, 2, 1)
    forced = siltools.run(project, force=True)
    assert (forced.run_id, forced.run.sifs_computed, forced.changes) == (3, 3, ())


def test_moving_rows_computes_nothing_and_findings_follow_them(project, tmp_path):
    header, *rows = (project / "devices.csv").read_text().splitlines()
    (project / "devices.csv").write_text("\n".join([header, *reversed(rows)]))
    summary = siltools.run(project)
    assert (summary.run.sifs_computed, summary.changes) == (0, ())
    assert results_of(summary.db) == results_of(siltools.run(project, tmp_path / "new.duckdb").db)


def test_changes_name_sifs_that_appear_or_go_and_settings_that_moved(project):
    for table in ("sifs.csv", "elements.csv"):
        edit(project / table, "\nC,", "\nD,")
    edit(project / "project.toml", '"0 h"', '"8 h"')
    changes = {change.sif_id: change for change in siltools.run(project).changes}
    assert (changes["C"].new_status, changes["D"].old_status) == (None, None)
    assert changes["B"].cause == "setting mttr from 0 h to 8 h"


def test_a_new_seed_or_method_recomputes_everything(project, monkeypatch):
    assert siltools.run(project, seed=2).run.sifs_computed == 3
    for module in ("freshness", "plan", "compute", "publishing"):
        monkeypatch.setattr(f"siltools.pipeline.{module}.method_hash", lambda: "a later release")
    assert siltools.run(project, seed=2).run.sifs_computed == 3


def figures(db):
    views = ("sif_status", "verifications", "determinations", "distributions", "sensitivities")
    return {
        view: rows for view, rows in results_of(db).items() if view.removeprefix("main.") in views
    }


def test_numbers_do_not_depend_on_row_order_batch_size_or_other_sifs(tmp_path):
    project = shutil.copytree(ROOT / "tests/cases/sensitivity/project", tmp_path / "plant")
    first = figures(siltools.run(project, tmp_path / "a.duckdb", draws=2000).db)
    with (project / "sifs.csv").open("a") as sifs, (project / "elements.csv").open("a") as elements:
        sifs.write("ADDED,,,\n")
        elements.write("ADDED,final,1oo1,valve,8760,\n")
    for table in project.glob("*.csv"):
        header, *rows = table.read_text().splitlines()
        random.Random(1).shuffle(rows)
        table.write_text("\n".join([header, *rows]))
    second = figures(run_direct(RunRequest.of(project, draws=2000, batch_size=3)).db)
    assert first == {view: [r for r in rows if r[0] != "ADDED"] for view, rows in second.items()}


def test_confidence_fails_a_sif_whose_point_value_passes(tmp_path):
    # A passes while its rate is under 2.283 times the median: Phi(ln 2.283 / 0.6679) = 0.892.
    files = PLANT | {"project.toml": PLANT["project.toml"] + "confidence = 0.95"}
    a, b, _ = siltools.run(write_project(tmp_path, files)).sif_status
    assert a.p_meets_target == pytest.approx(0.892, abs=0.002)
    assert (a.status, b.status) == ("fail", "pass")


def test_a_run_is_replayed_from_the_database_alone(project, tmp_path):
    edit(project / "devices.csv", "pump,2e-6", "pump,3e-6")
    db = shutil.move(siltools.run(project, seed=5).db, tmp_path / "kept.duckdb")
    shutil.rmtree(project)
    for run_id, rate in ((1, 2e-6), (2, 3e-6)):
        outcome = replay(db, run_id)
        assert outcome.differences == ()
        assert outcome.rows_compared > 50
        assert stored_project(db, run_id).cases[1].parts[0].device.lambda_du == rate


def test_a_sif_that_cannot_be_computed_is_invalid_and_the_rest_are_published(tmp_path, monkeypatch):
    from siltools.pipeline import compute

    verify = compute.verify
    monkeypatch.setattr(compute, "verify", lambda c: 1 / 0 if c.sif.sif_id == "B" else verify(c))
    summary = siltools.run(write_project(tmp_path))
    assert [row.status for row in summary.sif_status] == ["pass", "invalid", "fail"]
    assert summary.exit_status == 1


def test_a_swapped_device_reads_as_one_change(tmp_path):
    siltools.run(write_project(tmp_path))
    edit(tmp_path / "elements.csv", "B,final,pump", "B,final,switch")
    (change,) = siltools.run(tmp_path).changes
    assert "device_id from pump to switch" in change.cause


def test_machine_functions_are_reused_and_their_changes_named(tmp_path):
    write_project(
        tmp_path,
        machine_functions="function_id,required_pl\nA,d\nDOOR,d",
        machine_parts="function_id,subsystem,pfh,pl\nA,curtain,2e-8,e\nDOOR,switch,2e-7,d",
    )
    siltools.run(tmp_path)
    edit(tmp_path / "machine_parts.csv", "2e-7,d", "2e-6,c")
    summary = siltools.run(tmp_path)
    assert (summary.run.sifs_computed, summary.run.sifs_reused) == (1, 4)
    (change,) = summary.changes
    assert (change.sif_id, change.kind, change.stopped_passing) == ("DOOR", "machine", True)
    assert "pfh from 2e-07 1/h to 2e-06 1/h" in change.cause
    assert results_of(summary.db) == results_of(siltools.run(tmp_path, tmp_path / "new.duckdb").db)


def test_numbers_do_not_depend_on_the_callers_blas_threads(tmp_path):
    project = write_project(
        tmp_path / "plant",
        {"project.toml": "draws = 50000"},
        sifs="sif_id,mission_time\nA,24 years",
        devices="""
            device_id,lambda_du,error_factor,ptc,lambda_dd
            sensor-04,1.66e-07,5,0.81..0.98,8.27e-07
            logic-00,5.45e-09,5,0.84..0.97,1.86e-08
            final-23,3.27e-07,2,0.89..0.99,4.23e-07
            final-30,3.46e-07,2,0.83..0.96,1.22e-06
            """,
        elements="""
            sif_id,subsystem,voting,device_id,test_interval,beta,mttr,channel,test_offset
            A,sensor,1oo2,sensor-04,12 months,0.1,24 h,,
            A,logic,1oo2,logic-00,12 months,0.05,72 h,,
            A,final,1oo2,final-23,12 months,0.1,72 h,1,
            A,final,1oo2,final-30,12 months,0.1,72 h,2,6 months
            """,
    )
    found = []
    for threads in (1, 2):
        with threadpool_limits(threads):
            found.append(results_of(siltools.run(project, tmp_path / f"{threads}.duckdb").db))
    assert found[0] == found[1]


def test_worker_processes_give_the_numbers_of_one_process(tmp_path, monkeypatch):
    alone = siltools.run(write_project(tmp_path)).db
    monkeypatch.setattr("siltools.pipeline.workers.FEW", 1)
    assert results_of(siltools.run(tmp_path, tmp_path / "pool.duckdb").db) == results_of(alone)


@pytest.mark.skipif(cores() < 2, reason="one core starts no worker processes")
def test_a_worker_that_dies_stops_the_run(tmp_path, monkeypatch):
    monkeypatch.setattr("siltools.pipeline.workers.FEW", 1)
    call = Workers.call
    monkeypatch.setattr(Workers, "call", lambda self, _: call(self, functools.partial(os._exit, 1)))
    with pytest.raises(siltools.UnusableError, match="A process that was computing ended"):
        siltools.run(write_project(tmp_path))
    assert not (tmp_path / "results.duckdb").exists()
