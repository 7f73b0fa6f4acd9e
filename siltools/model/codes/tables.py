"""Tables and the links between them."""

from siltools.model.codes import declare

CODES = declare(
    error={
        "duplicate_id": "Two rows have an id that only one may have.",
        "id_variants": "With no register, two spellings seem to name one SIF.",
        "missing_value": "A cell that is needed is blank.",
        "not_computable": "A method cannot work with a function's values.",
        "out_of_range": "A number is outside what its column allows.",
        "sif_list": "One id seems to list several SIFs.",
        "unknown_choice": "A cell holds none of its column's words.",
        "unknown_device": "A row names a device that no table or library has.",
        "unknown_scenario": "A layer names a scenario that the study does not have.",
        "unknown_sif": "A row names a SIF that the register does not have.",
    },
    question={
        "row_may_belong": "A row with an unknown id is possibly this function's own.",
    },
    warning={
        "answer_put_off": "An answer only says that it is still to come, so it settles nothing.",
        "edited_results": "The stored results were edited, so none was reused.",
    },
    note={
        "answer_lapsed": "No question has an answer's id: it was mended, or its values changed.",
        "assumed_mission_time": "A blank mission time is the project's.",
        "unused_row": "Nothing uses a row of a table that is looked up.",
    },
)
