"""What a SIF's hardware achieves, by every model and against all three limits."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from siltools.assessment.design import design_of
from siltools.assessment.hardware_findings import hardware_findings
from siltools.assessment.response import slowness
from siltools.model.bands import DemandMode, sil_of
from siltools.model.case import GroupPlan, SifCase, SubsystemPlan
from siltools.model.notation import every_text
from siltools.model.results.hardware import Contribution, PfdCurve, TimeInBand, Verification
from siltools.model.results.row import Row
from siltools.verification import (
    MODELS,
    Design,
    NotApplicable,
    architectural_sil,
    fault_tolerance,
    pfd_curve,
    safe_failure_fraction,
    spurious_trip_rate,
    systematic_sil,
)


@dataclass(frozen=True, kw_only=True)
class Achieved:
    """The deciding model's figures and the three limits on the SIL."""

    model: str
    """The model that decided: the chosen one, or ``exact`` where that does not fit."""
    mode: DemandMode
    pfd_avg: float
    pfh: float | None
    """[1/h]; ``None`` in low demand where the model gives none."""
    measure: float
    """The PFDavg, or the PFH in high or continuous demand."""
    sil_architecture: int
    sil_systematic: int | None
    spurious_trip_rate: float
    """[1/yr]"""
    least_tolerant: tuple[str, ...] = ()
    """The subsystems that set the architectural limit, each with its fault tolerance in words."""
    least_capable: tuple[str, ...] = ()
    """The devices that set the systematic limit."""
    slowness: str = ""
    """How it is too slow, in words, if it is."""

    @property
    def rrf(self) -> float | None:
        """``None`` where the PFDavg is 0."""
        return _ratio(1.0, self.pfd_avg)

    @property
    def sil_probabilistic(self) -> int:
        return int(sil_of(self.measure, self.mode))

    @property
    def achieved_sil(self) -> int:
        limits = (self.sil_probabilistic, self.sil_architecture, self.sil_systematic)
        return min(sil for sil in limits if sil is not None)


@dataclass(frozen=True, kw_only=True)
class Verified(Achieved):
    """What is achieved, with the rows and findings that show how."""

    rows: tuple[Row, ...]


def achieve(case: SifCase) -> Achieved:
    """Return what a valid case with subsystems achieves, by the deciding model alone."""
    return _achieve(case, design_of(case))


def verify(case: SifCase) -> Verified:
    """Return what a valid case with subsystems achieves, with the other models beside it."""
    design = design_of(case)
    achieved = _achieve(case, design)
    models = {row.model: row for row in _verifications(case, design, achieved)}
    rows = (
        *models.values(),
        *_contributions(case, design, achieved),
        *_curve_rows(case.sif.sif_id, design),
        *hardware_findings(case, design, models, achieved.spurious_trip_rate),
    )
    return Verified(**vars(achieved), rows=rows)


@dataclass(frozen=True)
class _Figures:
    pfd_avg: float
    pfh: float | None
    measure: float


def _figures(model: str, design: Design, mode: DemandMode) -> _Figures:
    """Raise ``NotApplicable`` unless the model gives the measure that the mode is judged by."""
    measure = float(MODELS[model](design, mode.measure))
    if mode is not DemandMode.LOW:
        return _Figures(float(MODELS[model](design, "pfd")), measure, measure)
    try:
        return _Figures(measure, float(MODELS[model](design, "pfh")), measure)
    except NotApplicable:
        return _Figures(measure, None, measure)


def _achieve(case: SifCase, design: Design) -> Achieved:
    model, mode, route = case.settings.model, case.sif.mode, case.settings.architecture
    try:
        figures = _figures(model, design, mode)
    except NotApplicable:
        model, figures = "exact", _figures("exact", design, mode)
    limits = {part: architectural_sil(part, route, mode) for part in design.subsystems}
    architecture, systematic = min(limits.values()), systematic_sil(design)
    least_capable = {
        part.device.device_id
        for part in case.parts
        if systematic is not None and part.device.systematic_capability == systematic
    }
    return Achieved(
        model=model,
        mode=mode,
        **vars(figures),
        sil_architecture=architecture,
        sil_systematic=systematic,
        spurious_trip_rate=float(spurious_trip_rate(design)),
        least_tolerant=tuple(
            f"{part.name} has HFT {fault_tolerance(part)}"
            + (f" and SFF {_least_sff(design.only([part])):.1%}" if route == "1h" else "")
            for part, sil in limits.items()
            if sil == architecture
        ),
        least_capable=tuple(sorted(least_capable)),
        slowness=slowness(case),
    )


def _verifications(case: SifCase, design: Design, achieved: Achieved) -> Iterator[Verification]:
    sif_id, mode = case.sif.sif_id, case.sif.mode
    figures = {achieved.model: _Figures(achieved.pfd_avg, achieved.pfh, achieved.measure)}
    # The first model is `exact`, which fits every design.
    for model in MODELS:
        try:
            found = figures[model] = figures.get(model) or _figures(model, design, mode)
        except NotApplicable as why:
            yield Verification(sif_id=sif_id, model=model, note=f"Does not apply: {why}.")
            continue
        yield Verification(
            sif_id=sif_id,
            model=model,
            decides=model == achieved.model,
            pfd_avg=found.pfd_avg,
            pfh=found.pfh,
            sil=int(sil_of(found.measure, mode)),
            ratio_to_exact=_ratio(found.measure, figures["exact"].measure),
        )


def _contributions(case: SifCase, design: Design, achieved: Achieved) -> Iterator[Contribution]:
    alone = [design.only([subsystem]) for subsystem in design.subsystems]
    figures = [_figures(achieved.model, part, achieved.mode) for part in alone]
    whole = sum(found.measure for found in figures)
    for plan, part, found in zip(case.subsystems, alone, figures, strict=True):
        yield Contribution(
            sif_id=case.sif.sif_id,
            subsystem=plan.name,
            structure=structure_text(plan),
            pfd_avg=found.pfd_avg,
            pfh=found.pfh,
            share=_ratio(found.measure, whole),
            hft=fault_tolerance(part.subsystems[0]),
            sff=_least_sff(part),
            sil_architecture=architectural_sil(part, case.settings.architecture, achieved.mode),
            sil_systematic=systematic_sil(part),
            spurious_trip_rate=float(spurious_trip_rate(part)),
        )


def _curve_rows(sif_id: str, design: Design) -> Iterator[Row]:
    curve = pfd_curve(design)
    yield PfdCurve(
        sif_id=sif_id,
        peak_pfd=curve.peak,
        peak_time=curve.peak_time,
        times=tuple(curve.times.round(2).tolist()),
        pfds=tuple(curve.pfd.tolist()),
    )
    for sil, share in enumerate(curve.band_shares):
        yield TimeInBand(sif_id=sif_id, sil=sil, share=share)


def structure_text(plan: SubsystemPlan) -> str:
    """Return a subsystem's votings, devices and test intervals in words."""
    groups = [_group_text(group) for group in plan.groups]
    return f"{plan.voting} of ({'; '.join(groups)})" if plan.voting else "; ".join(groups)


def _group_text(plan: GroupPlan) -> str:
    """Such as ``1oo2 valve + solenoid, tested every year, partly every 3 months``."""
    channels = (" + ".join(part.device.device_id for part in c) for c in plan.channels)
    rows = [part.row for channel in plan.channels for part in channel]
    words = [f"{plan.voting} {' | '.join(dict.fromkeys(channels))}"]
    intervals: Mapping[str, set[float | None]] = {
        "tested": {row.test_interval for row in rows},
        "partly": {row.partial_interval for row in rows if row.partial_coverage},
    }
    for label, hours in intervals.items():
        if given := sorted(filter(None, hours)):
            words.append(f"{label} {every_text(*given)}")
    if len({row.test_offset or 0.0 for row in rows}) > 1:
        words.append("staggered")
    return ", ".join(words)


def _least_sff(design: Design) -> float:
    return min(float(safe_failure_fraction(element)) for element in design.elements)


def _ratio(top: float, bottom: float) -> float | None:
    """Return ``None`` where the quotient would not be finite."""
    return top / bottom if bottom > top * 1e-300 else None
