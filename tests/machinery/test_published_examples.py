"""Siemens (2016), SINAMICS DCM, application document for functional safety, A5E34871844AM."""

import pytest
from support.machines import assess

BREAKER, CONTACTOR = "7500,50%", "1e6,73%"


@pytest.mark.parametrize(
    ("category", "part", "dc", "printed"),
    [(3, BREAKER, "60%", 1.01e-7), (4, CONTACTOR, "99%", 9.06e-10)],
    ids=["10.3.1.1", "10.3.1.2"],
)
def test_the_categories(category, part, dc, printed):
    header = "function_id,subsystem,category,channel,b10,rdf,nop,dc,ccf_score"
    found = assess(parts=f"{header}\nF,output,{category},all,{part},365,{dc},65").subsystem
    assert found.pfh == pytest.approx(printed, rel=0.015)


@pytest.mark.parametrize(
    ("part", "nop", "dc", "printed"),
    # The second is printed beside one operation a day, but is β x 0.1 x 0.73 / 1e6 for one an hour.
    [(BREAKER, 365, "60%", 3.21e-8), (CONTACTOR, 8760, "99%", 7.3e-9)],
    ids=["11.3.1.1", "11.3.1.2"],
)
def test_architecture_d(part, nop, dc, printed):
    header = "function_id,subsystem,basic_architecture,channel,b10,rdf,nop,dc,ccf_beta"
    row = f"F,output,D,all,{part},{nop},{dc},10%,24 h"
    found = assess(parts=f"{header},diagnostic_interval\n{row}").subsystem
    assert found.pfh == pytest.approx(printed, rel=0.005)
