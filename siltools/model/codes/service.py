"""The logs of a plant in service."""

from siltools.model.codes import declare

CODES = declare(
    error={
        "ambiguous_dates": "A column's dates do not show whether the day or the month comes first.",
        "end_before_start": "A bypass ends before it starts, or a repair precedes its failure.",
        "unreadable_date": "A cell of a log is no date.",
    },
    question={
        "failure_not_counted": "A logged failure could not be counted against any device's rate.",
        "logs_not_used": "The project has logs but no in_service, so they are left unused.",
        "no_results": "A log does not say how its tests or demands went, so all count as passed.",
        "service_life_not_read": "A useful_life or an element's in_service cannot be read.",
        "tag_not_of_sif": "A failure or bypass names a SIF, and a tag which that SIF lacks.",
        "unknown_log_tag": "Tests are logged for tags that no SIF has.",
        "unknown_log_word": "A log's result or status is not known, so the row earns no credit.",
        "unknown_work": "Work is of an unknown kind, so it counts as no test.",
        "unplaced_event": "A failure, bypass or demand is logged for a tag or SIF that is unknown.",
    },
    warning={
        "bypass_of_no_length": "A bypass ends as it starts, and so counts for nothing.",
        "failure_not_restored": "A failure has no restored, so it lasts until the next pass.",
        "failure_of_several_parts": "A failure counts against each of its item's devices.",
        "log_not_learned_from": "Field records or a setting keep failures from moving a rate.",
        "log_word_assumed": "A failure's class or a demand's kind is unknown; the worst holds.",
        "no_test_log": "There is no log of tests, so no item counts as ever having been tested.",
        "short_useful_life": "A device's useful life ends before the mission does.",
    },
    note={
        "after_as_of": "Rows of a log are dated after as_of, and are left out.",
        "assumed_proof_test": "Tests of no stated kind are taken as proof tests.",
        "before_in_service": "Failures from before an item came into service do not move its rate.",
        "no_logs": "in_service is set, but the project has no logs.",
        "tag_in_location": "Tags were found at the end of functional locations.",
        "unfinished_orders": "Work orders that are not finished count as no test.",
    },
)
