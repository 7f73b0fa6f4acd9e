"""Field records that must not leave a clean pass."""

import pytest
from support.quick import quick_run

HEADER = "device_id,operating_hours,du_failures\n"


@pytest.mark.parametrize("typed", ["XV-1", "xv 01", "XV-1A"])
def test_a_record_under_a_tag_is_charged_to_that_items_device(typed):
    run = quick_run(field_records=f"{HEADER}{typed},500000,10")
    assert run.status.status == "invalid"


def test_a_record_under_another_plants_tag_touches_no_sif():
    assert quick_run(field_records=f"{HEADER}QZ-77,500000,10").status.status == "pass"


def test_one_record_that_refutes_the_handbook_is_not_drowned_by_another():
    run = quick_run(field_records=f"{HEADER}XV,500000,10\nXV,50000000,5")
    (question,) = run.view("questions", code="field_data_decide")
    assert run.status.verdict == "provisional"
    assert "2.1e-5" in question.message  # (10 + 0.5) / 500,000 h
