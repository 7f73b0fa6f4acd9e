import pytest
from support.projects import write_project

import siltools
from siltools.store.query import Limits, run_query


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    return siltools.run(write_project(tmp_path_factory.mktemp("it's a plant"))).db


def test_a_select_is_answered_up_to_the_row_limit(db):
    answer = run_query(db, "SELECT sif_id FROM sif_status;", Limits(rows=2))
    assert (answer.columns, answer.rows, answer.truncated) == (("sif_id",), [("A",), ("B",)], True)


@pytest.mark.parametrize(
    "sql",
    [
        "",
        "SELECT 1; SELECT 2",
        "DELETE FROM stored.sif_status",
        "SET enable_external_access = true",
        "COPY sif_status TO '{folder}/out.csv'",
        "FROM read_text('{folder}/sifs.csv')",
        "FROM glob('{folder}/*')",
        "SELECT nothing FROM sif_status",
    ],
)
def test_anything_but_one_select_on_the_results_is_refused(db, sql):
    with pytest.raises(siltools.UnusableError):
        run_query(db, sql.format(folder=str(db.parent).replace("'", "''")), Limits())
    assert not (db.parent / "out.csv").exists()


def test_a_query_is_stopped_at_its_time_and_memory_limits(db):
    with pytest.raises(siltools.UnusableError, match="too long"):
        run_query(db, "SELECT sum(hash(range)) FROM range(1000000000000)", Limits(seconds=0.2))
    with pytest.raises(siltools.UnusableError, match="Memory"):
        run_query(db, "SELECT list(range) FROM range(50000000)", Limits(memory="32MB"))
