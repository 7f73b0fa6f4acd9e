"""SQL for auditors."""

import streamlit as st
from siltools_dashboards import layout, session

from siltools.model.errors import UnusableError
from siltools.reports.blocks import notice
from siltools.reports.content import answers
from siltools.reports.queries import AUDIT_QUERIES
from siltools.store.query import Limits, run_query

limits, results = Limits(), session.results()
layout.heading(
    "SQL",
    f"One SELECT on the results, read-only: at most {limits.seconds:g} s, {limits.memory} of "
    f"memory and {limits.rows:,} rows.",
)
if not results.is_latest:
    run = layout.code(f"FROM history.sif_status WHERE run_id = {results.run.run_id}")
    layout.show(notice("note", "Views always show the latest run. For this one, ask ", run, "."))

examples = {query.question: query.sql.strip() for query in AUDIT_QUERIES}
question = st.selectbox("Example queries", list(examples))
with st.form("query", border=False), st.container(key="sql"):
    sql = st.text_area("Query", examples[question], height=190, key=f"query-{question}")
    st.form_submit_button("Run query", type="primary", icon=":material/play_arrow:")

try:
    with st.spinner("Running"):
        answer = run_query(results.db, sql, limits)
except UnusableError as error:
    layout.show(notice("error", str(error)))
else:
    layout.panels([answers.answer_table(answer)], "answer")
layout.panels([answers.dictionary()], "dictionary")
