import math

import numpy as np
import pytest

from siltools.verification import (
    MODELS,
    Design,
    Element,
    Group,
    Subsystem,
    architectural_sil,
    pfd_curve,
)

ELEMENT = Element(1e-6, 8760)
GROUP = Group("1oo1", ELEMENT)
NOT_AMOUNTS = [-1e-9, math.inf, math.nan, [1e-6, math.nan], "high"]


@pytest.mark.parametrize("value", NOT_AMOUNTS)
@pytest.mark.parametrize(
    "name", ["lambda_du", "lambda_dd", "lambda_su", "lambda_sd", "mttr", "mrt", "test_offset"]
)
def test_bad_amounts_are_refused_by_name(name, value):
    with pytest.raises(ValueError, match=f"^{name} "):
        Element(**{"lambda_du": 1e-6, "test_interval": 8760, name: value})


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("lambda_du", lambda: Element(None, 8760)),
        ("ptc", lambda: Element(1e-6, 8760, ptc=90)),
        ("p_tif", lambda: Element(1e-6, 8760, p_tif=-0.1)),
        ("pfd", lambda: Element(0, 8760, pfd=1.5)),
        ("test_interval", lambda: Element(1e-6, 0)),
        ("test_interval", lambda: Element(1e-6, np.array([730, 8760]))),
        ("partial_interval", lambda: Element(1e-6, 8760, partial_interval=math.inf)),
        ("partial_coverage", lambda: Element(1e-6, 8760, partial_coverage=0.5)),
        (
            "partial_coverage",
            lambda: Element(1e-6, 8760, ptc=0.5, partial_interval=730, partial_coverage=0.6),
        ),
        ("device_type", lambda: Element(1e-6, 8760, device_type="C")),
        ("hft", lambda: Element(1e-6, 8760, hft=-1)),
        ("systematic_capability", lambda: Element(1e-6, 8760, systematic_capability=5)),
        ("voting", lambda: Group("3oo2", ELEMENT)),
        ("voting", lambda: Group("1oo33", ELEMENT, beta=0)),
        ("beta", lambda: Group("1oo2", ELEMENT)),
        ("beta", lambda: Group("1oo2", ELEMENT, beta=10)),
        ("beta_d", lambda: Group("1oo2", ELEMENT, beta=0.1, beta_d=math.nan)),
        ("channels", lambda: Group("1oo1", [ELEMENT, ELEMENT])),
        ("channels", lambda: Group("1oo1", [[]])),
        ("beta", lambda: Subsystem(GROUP, voting="1oo2")),
        ("groups", lambda: Subsystem([GROUP, GROUP], voting="2oo3", beta=0)),
        ("subsystems", lambda: Design([])),
        ("mission_time", lambda: Design(GROUP, -1)),
        ("switchover_coverage", lambda: Design(GROUP, switchover_coverage=98)),
        ("route", lambda: architectural_sil(Design(GROUP), "2h")),
        ("design", lambda: pfd_curve(Design(Group("1oo1", Element([1e-6, 2e-6], 8760))))),
    ],
)
def test_other_bad_arguments_are_refused_by_name(name, call):
    with pytest.raises(ValueError, match=f"^{name} "):
        call()


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_one_calling_convention(model):
    single = model(Design(GROUP))
    several = model(Design(Group("1oo1", Element([1e-6, 2e-6], 8760))))
    assert type(single) is float
    assert several.shape == (2,)
    assert several[0] == pytest.approx(single)
    with pytest.raises(ValueError, match=r"^measure "):
        model(Design(GROUP), "rrf")
