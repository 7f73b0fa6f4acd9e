import pytest
from support.hazards import hazard

from siltools.determination.credit import credit_layers
from siltools.determination.credit_doubts import credit_questions
from siltools.model.quantities import point


@pytest.mark.parametrize(
    ("cause", "tag", "codes"),
    [
        ("PIC-100 control loop fails", "PIC 100", ["layer_may_be_cause"]),
        ("PIC-100 control loop fails", "PIC-1001", []),
        ("TK-100 overfills", "TK-100", []),
    ],
)
def test_a_tag_in_the_causes_words_raises_a_question_and_changes_no_credit(cause, tag, codes):
    studied = hazard(lopa=(0.1, 1e-4), cause=cause, layers=[("bpcs", tag, 0.1)])
    credit = credit_layers(studied)
    assert [found.code for found in credit_questions(studied.scenario, credit)] == codes
    assert [barrier.pfd(point) for barrier in credit.barriers] == [0.1]
