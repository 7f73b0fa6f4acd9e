"""A SIF's response time."""

from siltools.model.codes import declare

CODES = declare(
    question={
        "response_time_below_device": "A SIF is in time only by a row that is quicker than its "
        "device.",
        "response_time_unknown": "A SIF has a time to act in, and one of its elements has none.",
        "time_not_read": "A response time or a process safety time cannot be read as one time.",
    },
    warning={"response_time_tight": "A SIF takes more than half of its process safety time."},
)
