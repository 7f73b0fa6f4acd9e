"""Options and the design search."""

from siltools.model.codes import declare

CODES = declare(
    error={
        "ambiguous_option": "An option does not say what it replaces or what its costs price.",
        "too_many_options": "A subsystem's options make more combinations than are searched.",
    },
    warning={
        "missing_cost": "A blank cost makes some designs look cheaper than they are.",
        "new_subsystem": "An option adds a subsystem that the SIF does not have yet.",
        "no_recommended_design": "No design that was searched can be recommended.",
        "option_zero_beta": "A redundant option counts no common cause.",
    },
    note={
        "assumed_demand_frequency": "The hazard's cost takes its frequency from LOPA.",
        "extra_cost_of_beta": "A list of costs is taken to price the betas.",
        "option_for_all_groups": "An option's voting and beta hold for each group of a subsystem.",
    },
)
