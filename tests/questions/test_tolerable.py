"""A scenario's own tolerable frequency, beside the site's table."""

import pytest
from support.quick import quick_run


# The SIF has 5.5e-3, so at 0.1 demands a year it needs a tolerable frequency of 5.5e-4 at least.
@pytest.mark.parametrize(
    ("listed", "asked", "warned"),
    [(1e-5, ["tolerable_decides"], True), (1e-3, [], True), (2e-3, [], False), (1e-2, [], False)],
)
def test_a_laxer_figure_is_asked_about_where_it_decides(listed, asked, warned):
    run = quick_run(
        sifs="sif_id,mission_time\nS1,15 years",
        hazop="sif_id,severity,initiating_frequency,tolerable_frequency\nS1,CC,0.1,2e-3",
        tolerable=f"severity,frequency\nCC,{listed}",
    )
    assert (run.status.status, run.asked) == ("pass", asked)
    assert bool(run.view("findings", code="tolerable_laxer")) == warned
