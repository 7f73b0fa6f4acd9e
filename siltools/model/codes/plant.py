"""Shared equipment and credited SIFs."""

from siltools.model.codes import declare

CODES = declare(
    question={
        "cause_may_be_own_item": "A pass rests on a cause not being the SIF's item that it names.",
        "cause_weakens_sif": "Given its cause, a SIF may not do what a scenario asks of it.",
        "common_cause_elsewhere": "Items that count as independent are one group in another SIF.",
        "credited_sif_not_passing": "A SIF earns credit from another that does not pass.",
        "credits_not_kept": "A scenario is tolerable by its credits, but not by those SIFs.",
        "items_may_be_one": "Two SIFs of one scenario have tags that may be one item.",
        "joint_pfd_unknown": "A verdict needs a joint PFD, which a SIF in high demand lacks.",
        "layer_may_be_sif": "A layer names another SIF or its item, and is taken on trust.",
        "risk_above_tolerable": "The risk that is left is too high, by a LOPA that does not count.",
        "sifs_credit_each_other": "Each of some SIFs has a lower target because of the others.",
    },
    warning={
        "joint_pfd_bounded": "A scenario is too large to solve, and gets an upper bound.",
        "layer_in_credited_sif": "A layer is an item of a credited SIF, and earns no credit.",
        "shared_item_differs": "SIFs give one tag different data; the joint PFD takes the worse.",
    },
)
