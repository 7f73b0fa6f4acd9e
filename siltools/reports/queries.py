"""Questions that auditors ask, each as one query on the public views."""

import textwrap
from dataclasses import dataclass


@dataclass(frozen=True)
class AuditQuery:
    question: str
    sql: str


def _query(question: str, sql: str) -> AuditQuery:
    return AuditQuery(question, textwrap.dedent(sql).strip())


AUDIT_QUERIES = (
    _query(
        "Which SIFs do not pass, and why?",
        """
        SELECT sif_id, status, target_sil, achieved_sil, pfd_avg, reason
        FROM sif_status
        WHERE status <> 'pass'
        ORDER BY status, margin
        """,
    ),
    _query(
        "Which passes are thin: within a factor of 1.5, or met in under 90% of the draws?",
        """
        SELECT sif_id, target_sil, margin, p_meets_target
        FROM sif_status
        WHERE status = 'pass' AND (margin < 1.5 OR p_meets_target < 0.9)
        ORDER BY margin
        """,
    ),
    _query(
        "Which passes would another model put in a lower band than the target?",
        """
        SELECT sif_id, s.target_sil, s.model AS deciding_model, v.model, v.sil, v.pfd_avg
        FROM sif_status AS s JOIN verifications AS v USING (sif_id)
        WHERE s.status = 'pass' AND v.sil < s.target_sil
        ORDER BY sif_id, v.model
        """,
    ),
    _query(
        "Where is the target below what a method asks for, and with what justification?",
        """
        SELECT s.sif_id, s.target_sil, s.target_method, d.method, d.sil, r.justification
        FROM sif_status AS s
        JOIN determinations AS d USING (sif_id)
        LEFT JOIN inputs.sifs AS r USING (sif_id)
        WHERE d.sil > s.target_sil
        ORDER BY s.sif_id, d.method
        """,
    ),
    _query(
        "Which scenarios need risk reduction, and have no SIF?",
        """
        SELECT scenario_id, cause, required_rrf, graph_label, file, "row"
        FROM scenarios
        WHERE sif_id IS NULL AND (required_rrf > 1 OR graph_label <> '-')
        ORDER BY required_rrf DESC
        """,
    ),
    _query(
        "Which protection layers earned less credit than was claimed?",
        """
        SELECT sif_id, scenario_id, name AS layer, claimed, credited, reason
        FROM lopa_steps
        WHERE kind = 'layer' AND credited > claimed
        ORDER BY sif_id, scenario_id
        """,
    ),
    _query(
        "Where does each failure rate come from, and how many SIFs rest on it?",
        """
        SELECT d.device_id, d.lambda_du, d.source, d.file, d."row",
               count(DISTINCT t.sif_id) AS sifs
        FROM device_rates AS d JOIN element_terms AS t USING (device_id)
        GROUP BY ALL
        ORDER BY sifs DESC, d.device_id
        """,
    ),
    _query(
        "What was assumed or warned of in the SIFs that pass?",
        """
        SELECT f.severity, f.code, count(DISTINCT sif_id) AS sifs, min(f.message) AS example
        FROM findings AS f JOIN sif_status AS s USING (sif_id)
        WHERE s.status = 'pass'
        GROUP BY ALL
        ORDER BY f.severity DESC, sifs DESC
        """,
    ),
    _query(
        "When did a SIF stop passing, and which input was the cause?",
        """
        SELECT run_id, r.started_at, c.sif_id, c.new_status, c.cause
        FROM history.changes AS c JOIN runs AS r USING (run_id)
        WHERE c.old_status = 'pass' AND c.new_status IS DISTINCT FROM 'pass'
        ORDER BY run_id DESC, c.sif_id
        """,
    ),
    _query(
        "What was known on a given day? (Put it in the place of 2100-01-01.)",
        """
        SELECT run_id, r.started_at, s.sif_id, s.status, s.pfd_avg, r.run_hash
        FROM history.sif_status AS s JOIN runs AS r USING (run_id)
        WHERE run_id = (SELECT max(run_id) FROM runs WHERE started_at::DATE <= DATE '2100-01-01')
        ORDER BY s.sif_id
        """,
    ),
    _query(
        "Which passes are provisional, and which rest on somebody's answer?",
        """
        SELECT sif_id, s.open_questions, q.question_id, q.message, q.answer, q.answered_by
        FROM sif_status AS s JOIN questions AS q USING (sif_id)
        WHERE s.status = 'pass'
        ORDER BY q.answer IS NOT NULL, sif_id, q.question_id
        """,
    ),
    _query(
        "Which SIFs in service need action or watching, and why?",
        """
        SELECT sif_id, o.standing, s.status, s.pfd_avg, o.pfd_operated, s.target_pfd, o.reason
        FROM sif_operation AS o JOIN sif_status AS s USING (sif_id)
        WHERE o.standing <> 'ok'
        ORDER BY o.standing, sif_id
        """,
    ),
    _query(
        "Which bypasses are open, lasted over three days, or have no approval?",
        """
        SELECT sif_id, tag, started, ended, reason, approved_by, file, "row"
        FROM outages
        WHERE cause = 'bypass'
          AND (ended IS NULL OR ended - started > INTERVAL 3 DAY OR approved_by IS NULL)
        ORDER BY ended IS NOT NULL, started
        """,
    ),
    _query(
        "Which tests are past due, or fall due within 30 days, and how far can each be put off?",
        """
        SELECT tag, kind, status, due, days_overdue, latest, limited_by, last_test
        FROM test_schedule
        WHERE due <= (SELECT as_of + 30 FROM runs ORDER BY run_id DESC LIMIT 1)
        ORDER BY due, tag
        """,
    ),
    _query(
        "How do the real demands compare with those that the design assumes?",
        """
        SELECT sif_id, demands, expected_demands, demand_p, failed_demands, spurious_trips
        FROM sif_operation
        WHERE demands + spurious_trips > 0
        ORDER BY failed_demands DESC, demand_p
        """,
    ),
    _query(
        "Which devices fail most against their handbook, and under which work orders?",
        """
        SELECT device_id, r.du_failures, r.expected_failures, r.logged_lambda_du, r.used,
               (SELECT string_agg(work_order, ', ' ORDER BY found) FROM logged_failures AS f
                WHERE f.counts AND lower(f.device_id) = lower(r.device_id)) AS work_orders
        FROM logged_rates AS r
        WHERE r.du_failures > 0
        ORDER BY r.expected_failures / r.du_failures, device_id
        """,
    ),
)
