"""The verification models. One entry in ``DEFINITIONS`` is all that a model needs.

Each simplified model adds up its groups, and none of them sees a test's offset.
"""

import functools
import math
from collections.abc import Callable, Mapping, Sequence, Set
from types import MappingProxyType

import numpy as np

from siltools.model.notation import interval_text
from siltools.model.quantities import Numbers
from siltools.model.voting import Voting
from siltools.verification.annex_b import (
    fixed_figure,
    group_figure,
    tier_exposure,
    total,
    worst_channel,
)
from siltools.verification.convention import (
    COVERAGES,
    INPUTS,
    RESTORATION,
    Definition,
    Model,
    NotApplicable,
    is_pfh,
)
from siltools.verification.design import Channel, Design, Element, Group, is_any
from siltools.verification.sampled import sampled_exact
from siltools.verification.time_average import exact

# PDS Data Handbook 2021, table 2.2: for each N, the factor on beta for M = 1 to N - 1.
_C_MOON = {
    2: (1.0,),
    3: (0.5, 2.0),
    4: (0.3, 1.1, 2.8),
    5: (0.2, 0.8, 1.6, 3.6),
    6: (0.15, 0.6, 1.2, 1.9, 4.5),
}


def iec61508(design: Design, measure: str = "pfd") -> Numbers:
    """Return the PFDavg [-] or PFH [1/h] by IEC 61508-6:2010 annex B, widened to any MooN.

    Table B.3 gives 2.3e-4 for this group:

    >>> sensor = Element(2.5e-7, 8760, lambda_dd=2.25e-6)
    >>> f"{iec61508(Design(Group('2oo3', sensor, beta=0.2, beta_d=0.1))):.1e}"
    '2.3e-04'
    """
    pfh = is_pfh(measure)
    figures = (group_figure(group, design, pfh) for group in _groups(design))
    return design.shaped(total(figures) + _declared(design, pfh))


def vdi2180(design: Design, measure: str = "pfd") -> Numbers:
    """Return the PFDavg [-] by Gabriel, Hildebrandt and Menck (2016), equations 4, 10 and 11."""
    return _add_groups(design, measure, _vdi_group)


def isa(design: Design, measure: str = "pfd") -> Numbers:
    """Return the PFDavg [-] by ISA-TR84.00.02, as in Lulu (2017), equations 1 to 3, mended."""
    return _add_groups(design, measure, _isa_group)


def pds(design: Design, measure: str = "pfd") -> Numbers:
    """Return the PFDavg [-] by the PDS method with P_TIF (Chang 2015, equation 3)."""

    def terms(channel: Channel) -> tuple[Numbers, Numbers]:
        exposure = total(element.lambda_du * element.test_interval for element in channel)
        return exposure, total(element.p_tif for element in channel)

    return _add_groups(design, measure, lambda group, _: _pds_group(group, terms))


def pds_ptc(design: Design, measure: str = "pfd") -> Numbers:
    """Return the PFDavg [-] by the PDS method with test coverage (Chang 2015, equation 4)."""

    def terms(channel: Channel) -> tuple[Numbers, Numbers]:
        return tier_exposure(channel, design.mission_time), 0.0

    return _add_groups(design, measure, lambda group, _: _pds_group(group, terms))


def _groups(design: Design) -> tuple[Group, ...]:
    if any(subsystem.voting for subsystem in design.subsystems):
        raise NotApplicable("it has no formula for voted groups")
    return design.groups


def _add_groups(
    design: Design, measure: str, formula: Callable[[Group, float], Numbers]
) -> Numbers:
    if is_pfh(measure):
        raise NotApplicable("it is for low demand, and gives no PFH")
    figures = (
        group_figure(group, design, pfh=False)
        if group.voting.diagnostic
        else formula(group, design.mission_time)
        for group in _groups(design)
    )
    return design.shaped(total(figures) + _declared(design, pfh=False))


def _declared(design: Design, pfh: bool) -> Numbers:
    """Return what the parts with a declared PFD add, which is the same under every closed form."""
    return total(fixed_figure(group, design, pfh) for group in design.groups)


def _require_common_voting(group: Group) -> None:
    if str(group.voting) not in ("1oo1", "1oo2", "2oo3"):
        raise NotApplicable(f"it has formulas for 1oo1, 1oo2 and 2oo3, and none for {group.voting}")


def _vdi_intervals(elements: Sequence[Element], mission_time: float) -> tuple[float, float, float]:
    """Return the three intervals that the elements share, if they meet conditions 5 and 6."""
    proofs = {element.test_interval for element in elements}
    partials = {e.partial_interval for e in elements if is_any(e.partial_coverage)}
    if len(proofs) > 1 or len(partials) > 1:
        raise NotApplicable("it needs the same test intervals throughout a redundant group")
    proof = proofs.pop()
    partial = next(iter(partials), None) or proof
    for short, long, names in (
        (partial, proof, ("partial-test interval", "proof-test interval")),
        (proof, mission_time, ("proof-test interval", "mission time")),
    ):
        if not math.isclose(long / short, round(long / short), rel_tol=1e-9):
            raise NotApplicable(
                f"it needs the {names[1]} ({interval_text(long)}) to be a whole multiple of the "
                f"{names[0]} ({interval_text(short)})"
            )
    return partial, proof, mission_time


def _vdi_group(group: Group, mission_time: float) -> Numbers:
    _require_common_voting(group)
    if not group.voting.redundant:
        for element in group.elements:
            _vdi_intervals([element], mission_time)
        return tier_exposure(group.channels[0], mission_time) / 2
    _vdi_intervals(group.elements, mission_time)
    # With shared intervals, each sum over the tiers in equations 4 and 11 is a channel's L.
    exposures = [tier_exposure(channel, mission_time) for channel in group.channels]
    rates = [total(element.lambda_du for element in channel) for channel in group.channels]
    pairs = total(one * other for i, one in enumerate(exposures) for other in exposures[:i])
    mean_interval = total(
        exposure / np.where(rate > 0, rate, 1.0)
        for exposure, rate in zip(exposures, rates, strict=True)
    ) / len(rates)
    beta = group.beta if group.voting.n == 2 else np.minimum(1.5 * group.beta, 1.0)
    least_rate: Numbers = functools.reduce(np.minimum, rates)
    return (1 - beta) ** 2 * pairs / 3 + beta * least_rate * mean_interval / 2


def _isa_group(group: Group, mission_time: float) -> Numbers:
    _require_common_voting(group)

    def like_channels(channel: Channel) -> Numbers:
        x = total(e.ptc * e.lambda_du * e.test_interval for e in channel)
        y = total(e.tiers.mission * mission_time for e in channel)
        if not group.voting.redundant:
            return (x + y) / 2
        independent = (1 - group.beta) ** 2 * (x**2 + y**2)
        common = group.beta * (x + y) / 2
        if group.voting.n == 2:
            return independent / 3 + common
        untested = total(e.lambda_du * e.test_interval for e in channel)
        return independent + 3 * untested * total(e.lambda_dd * e.mttr for e in channel) + common

    return worst_channel(group, like_channels)


def _pds_group(group: Group, terms: Callable[[Channel], tuple[Numbers, Numbers]]) -> Numbers:
    """Return a group's PFDavg from ``terms``, which gives a channel's λτ and P_TIF."""
    m, n = group.voting.m, group.voting.n
    if m < n and n not in _C_MOON:
        raise NotApplicable(f"its factors on beta stop at 6 channels, so {group.voting} has none")

    def like_channels(channel: Channel) -> Numbers:
        exposure, p_tif = terms(channel)
        single = exposure / 2 + p_tif
        if m == n:
            return n * single
        failures = n - m + 1
        independent = math.comb(n, failures) / (failures + 1) * exposure**failures
        return _C_MOON[n][m - 1] * group.beta * single + independent

    return worst_channel(group, like_channels)


def _exact_equations(voting: Voting, measure: str) -> list[str]:
    lines = ["A channel's exposure E(t) = Σ rate·(time since its last test) + λDU·MRT + λDD·MTTR"]
    lines.append("A P_TIF or a declared PFD p adds -ln(1 - p) to it")
    if voting.redundant:
        lines += [
            "A channel is down with q(t) = 1 - exp(-(1-β)·E(t)); βD applies to the λDD term",
            "The common cause is down with c(t) = 1 - exp(-β · the M-th smallest E(t))",
            "PFD(t) = 1 - (1 - c(t))·P(at least M of the N channels work)",
        ]
    else:
        lines.append("PFD(t) = 1 - exp(-Σ E(t)) over the channels")
    if is_pfh(measure):
        lines.append("PFH = the mean rate at which undetected failures take the working SIF down")
    return lines


def _annex_b_equations(voting: Voting, measure: str) -> list[str]:
    if voting.diagnostic:
        clause = "B.3.3.2.4" if is_pfh(measure) else "B.3.2.2.4"
        return [f"1oo2D by IEC 61508-6:2010, {clause}, whichever model decides."]
    if not voting.redundant:
        return ["PFH = N·λDU" if is_pfh(measure) else "PFDavg = N·(L/2 + λDU·MRT + λDD·MTTR)"]
    terms = "t(k) = (L/k + λDU·MRT + λDD·MTTR) / λD;  a = (1-β)·λDU + (1-βD)·λDD"
    if is_pfh(measure):
        return ["PFH = N!/(M-1)!·(1-β)·λDU·Π a·t(k) over k = 2 .. N-M+1 + β·λDU", terms]
    common = "β·(L/2 + λDU·MRT) + βD·λDD·MTTR"
    return [f"PFDavg = N!/(M-1)!·Π a·t(k) over k = 2 .. N-M+2 + {common}", terms]


def _annex_b_reads(voting: Voting, measure: str) -> Set[str]:
    return set() if is_pfh(measure) and not voting.redundant else INPUTS - {"p_tif"}


def _vdi_equations(voting: Voting, _: str) -> list[str]:
    if not voting.redundant:
        return ["PFDavg = L / 2"]
    common = f"b = {'β' if voting.n == 2 else '1.5·β'};  τ = the channels' mean of L / λDU"
    return ["PFDavg = (1-b)²·Σ Li·Lj / 3 over the pairs of channels + b·min λDU·τ / 2", common]


def _isa_equations(voting: Voting, _: str) -> list[str]:
    forms = {
        1: "(x+y)/2",
        2: "(1-β)²·(x²+y²)/3 + β·(x+y)/2",
        3: "(1-β)²·(x²+y²) + 3·λDU·λDD·MTTR·T + β·(x+y)/2",
    }
    return [f"PFDavg = {forms[voting.n]}", "x = PTC·λDU·T;  y = (1-PTC)·λDU·mission"]


def _pds_equations(single: str, exposure: str, voting: Voting, _: str) -> list[str]:
    if not voting.redundant:
        return [f"PFDavg = N·({single})"]
    return [f"PFDavg = C_MooN·β·({single}) + N!/((N-M+2)!·(M-1)!)·{exposure}^(N-M+1)"]


DEFINITIONS: Mapping[str, Definition] = {
    "exact": Definition(
        exact,
        "Exact",
        "the time average of PFD(t) over the mission",
        _exact_equations,
        sampled=sampled_exact,
    ),
    "iec61508": Definition(
        iec61508, "IEC 61508-6", "IEC 61508-6:2010, annex B", _annex_b_equations, _annex_b_reads
    ),
    "vdi2180": Definition(
        vdi2180,
        "VDI/VDE 2180",
        "Gabriel, Hildebrandt and Menck (2016), equations 4, 10 and 11",
        _vdi_equations,
        lambda *_: COVERAGES,
    ),
    "isa": Definition(
        isa,
        "ISA-TR84",
        "ISA-TR84.00.02, as in Lulu (2017), equations 1 to 3, mended",
        _isa_equations,
        lambda voting, _: {"ptc", *(RESTORATION if voting == Voting(2, 3) else ())},
    ),
    "pds": Definition(
        pds,
        "PDS",
        "the PDS method, as in Chang (2015), equation 3",
        functools.partial(_pds_equations, "λDU·T/2 + P_TIF", "(λDU·T)"),
        lambda *_: {"p_tif"},
    ),
    "pds_ptc": Definition(
        pds_ptc,
        "PDS with coverage",
        "the PDS method with test coverage, as in Chang (2015), equation 4",
        functools.partial(_pds_equations, "L/2", "L"),
        lambda *_: COVERAGES,
    ),
}
MODELS: Mapping[str, Model] = MappingProxyType({n: d.figure for n, d in DEFINITIONS.items()})
"""Each model's function, by name."""


def definition_for(model: str, voting: Voting) -> Definition:
    """Return the definition that a group is worked out by: annex B alone knows 1oo2D."""
    return DEFINITIONS["iec61508" if voting.diagnostic else model]
