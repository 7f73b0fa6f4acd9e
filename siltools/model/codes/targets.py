"""Scenarios, layers and the target."""

from siltools.model.codes import declare

CODES = declare(
    error={
        "rating_not_found": "A scenario's class or code is not in the graph or the site's tables.",
    },
    question={
        "above_top_class": "A number is beyond the risk graph's worst class.",
        "cause_is_own_element": "A scenario's cause is one of its SIF's own elements.",
        "cause_may_be_bpcs": "A pass rests on a cause not being the control loop that it seems.",
        "credit_unjustified": "A layer claims a PFD under 0.01 with no justification.",
        "demand_above_low_mode": "A SIF in low demand sees more than one demand a year.",
        "function_type_mistyped": "A function type nearly matches a row of minimum_sil.",
        "layer_in_cause_loop": "A pass rests on a layer with the loop number of the cause.",
        "layer_kind_decides": "A pass rests on a layer not being a control loop or an alarm.",
        "layer_may_be_cause": "A layer earns credit, yet seems to be the scenario's cause.",
        "layer_may_be_own": "A layer earns credit, yet seems to be part of the SIF itself.",
        "layer_repeated": "Two layers of a scenario earn credit, yet seem to be one.",
        "layers_share_control_system": "Control loops and alarms together earn more credits than "
        "one control system and its operator may.",
        "lopa_leaves_out_scenario": "A SIF's LOPA does not add in one of its scenarios.",
        "lopa_wanted": "The staged policy asks for a LOPA, and there is none.",
        "scenario_may_be_guarded": "A scenario that needs a SIF names one only in its words.",
        "scenario_never_happens": "A frequency or factor is 0, or too small to be taken on trust.",
        "stated_need_is_higher": "The study states a stricter need than the target.",
        "target_in_doubt": "No SIL has most of a method's share, and a likely one is not achieved.",
        "target_leaves_out_scenario": "A scenario lacks cells that could raise a target.",
        "target_of_other_mode": "An assigned target is of another demand mode than its SIF.",
        "untagged_trip": "A pass rests on a trip with no tag, which may be the SIF itself.",
    },
    warning={
        "assigned_target_justified": "An assigned target below the methods' counts, as justified.",
        "assigned_target_overruled": "An assigned target is below the methods', which hold.",
        "assigned_targets_differ": "A SIF's assigned targets differ, and the strictest holds.",
        "beyond_one_sif": "A hazard needs more than one SIF can give.",
        "cause_frequency_raised": "A control loop's failure counts at 1e-5 an hour at least.",
        "inputs_partly_filled": "A scenario lacks some of a method's cells.",
        "justification_put_off": "A justification is still to come, so it counts as none.",
        "layer_credit_capped": "A control loop or an alarm earns less than it claims.",
        "layer_is_cause": "A layer is the scenario's cause, and earns no credit.",
        "layer_is_own_element": "A layer is part of the SIF itself, and earns no credit.",
        "layers_share_tag": "Layers of one tag count once.",
        "methods_disagree": "The methods of determination give different SILs.",
        "needs_qra": "No SIL has more than half of a method's share.",
        "no_minimum_sil": "The minimum_sil table has no row for a function type.",
        "rating_not_used": "A scenario with no SIF has a class or code that cannot be looked up.",
        "scenario_not_assessed": "A scenario has the cells of no method.",
        "scenario_without_sif": "A scenario needs risk reduction and has no SIF.",
        "stated_result_differs": "The study's own required RRF, PFD or SIL differs from ours.",
        "too_many_alarms": "A further alarm has no justification, and earns no credit.",
        "too_many_bpcs_layers": "A control loop is past the number that may count.",
    },
    note={
        "layer_kind_assumed": "A layer with no kind earns all that it claims.",
        "no_sil_determined": "No scenario has the columns to determine a SIL.",
    },
)
