import pytest
from support.hazards import hazard

from siltools.determination.credit import credit_layers
from siltools.model.quantities import point


@pytest.mark.parametrize(
    ("cause", "tag", "codes"),
    [
        ("PIC-100 control loop fails", "PIC 100", ["layer_may_be_cause"]),
        ("PIC-100 control loop fails", "PIC-1001", []),
        ("TK-100 overfills", "TK-100", []),
    ],
)
def test_a_tag_in_the_causes_words_earns_a_warning_and_changes_no_credit(cause, tag, codes):
    credit = credit_layers(hazard(lopa=(0.1, 1e-4), cause=cause, layers=[("bpcs", tag, 0.1)]))
    assert [refusal.code for refusal in credit.refusals] == codes
    assert [barrier.pfd(point) for barrier in credit.barriers] == [0.1]
