"""What a reader should know before trusting a verification."""

import dataclasses
from collections.abc import Iterator, Mapping

from siltools.model.bands import DemandMode
from siltools.model.case import SifCase
from siltools.model.notation import scientific
from siltools.model.quantities import point
from siltools.model.results.findings import Finding, finding
from siltools.model.results.hardware import Verification
from siltools.verification import Design
from siltools.verification.annex_b import tier_exposure

# The closed forms take 1 - exp(-λT) as λT, which is 5% too high here.
_LARGEST_EXPOSURE = 0.1
OFTEN_DOWN = 0.1
"""The PFDavg above which the exact PFH flatters a SIF, as one that is down cannot fail again."""
_EXACT_ACCURACY = 1e-6


def hardware_findings(
    case: SifCase, design: Design, models: Mapping[str, Verification], trip_rate: float
) -> Iterator[Finding]:
    deciding = next(row for row in models.values() if row.decides)
    for found in (
        *_on_models(case, models, deciding),
        *_on_ranges(case, design, models["exact"], deciding.model),
        *_on_devices(case, deciding.model),
        *_on_diagnostic_voting(case),
        *_on_trips(case, trip_rate),
        *_on_common_trips(case),
    ):
        yield dataclasses.replace(found, sif_id=case.sif.sif_id)


def trips_too_often(case: SifCase, trip_rate: float) -> bool:
    """Return whether a spurious trip rate [1/yr] is above the SIF's ``max_str``."""
    return case.sif.max_str is not None and trip_rate > case.sif.max_str * (1 + 1e-9)


def _on_models(
    case: SifCase, models: Mapping[str, Verification], deciding: Verification
) -> Iterator[Finding]:
    def figure(row: Verification) -> str:
        if case.sif.mode is DemandMode.LOW:
            return f"PFDavg {scientific(row.pfd_avg or 0.0)} (SIL {row.sil})"
        return f"PFH {scientific(row.pfh or 0.0)}/h (SIL {row.sil})"

    chosen = models[case.settings.model]
    if not chosen.decides:
        message = f"The exact model decides in place of {chosen.model}. {chosen.note}"
        yield finding("model_not_applicable", message, case.sif)
    ratio = deciding.ratio_to_exact
    if ratio is not None and ratio < 1 - _EXACT_ACCURACY:
        message = (
            f"The deciding model, {deciding.model}, gives {figure(deciding)}, which is "
            f"{100 * (1 - ratio):.2g}% below the exact model's {figure(models['exact'])}. "
            'Set model = "exact" unless the difference is justified.'
        )
        yield finding("model_below_exact", message, case.sif)
    lower = [
        f"{row.model} gives {figure(row)}"
        for row in models.values()
        if row.sil is not None and row.sil < (deciding.sil or 0)
    ]
    if lower:
        message = (
            f"The SIL depends on the model: {deciding.model} decides with {figure(deciding)}, "
            f"but {', '.join(lower)}."
        )
        yield finding("other_model_lower_sil", message, case.sif)


def _on_ranges(case: SifCase, design: Design, exact: Verification, model: str) -> Iterator[Finding]:
    for subsystem in design.subsystems:
        exposure = max(
            (
                float(tier_exposure(channel, design.mission_time))
                for group in subsystem.groups
                if model != "exact" or group.voting.diagnostic
                for channel in group.channels
            ),
            default=0.0,
        )
        if exposure > _LARGEST_EXPOSURE:
            formula = "The 1oo2D formula" if model == "exact" else f"The {model} model"
            message = (
                f"{formula} needs rate x interval (λT) to be under {_LARGEST_EXPOSURE}, and in "
                f"{subsystem.name} it is {scientific(exposure)}, so its figure is rough."
            )
            yield finding("lambda_t_too_large", message, case.sif)
    if case.sif.mode is not DemandMode.LOW and (exact.pfd_avg or 0.0) > OFTEN_DOWN:
        message = (
            f"The SIF is down for {exact.pfd_avg:.0%} of the mission. The exact PFH counts only "
            "failures of a working SIF, so it flatters this design: test more often or more fully."
        )
        yield finding("pfh_while_often_down", message, case.sif)


def _on_devices(case: SifCase, model: str) -> Iterator[Finding]:
    switched = {
        part.device.device_id
        for subsystem in case.subsystems
        for group in subsystem.groups
        if group.voting.diagnostic
        for channel in group.channels
        for part in channel
    }
    for name, device in {part.device.device_id: part.device for part in case.parts}.items():
        if device.systematic_capability is None:
            message = (
                f"Device {name} states no systematic capability, so it does not limit the SIL. "
                "Enter it from the certificate or a prior-use assessment."
            )
            yield finding("no_systematic_capability", message, device, "systematic_capability")
        if device.p_tif and model != "exact" and (model != "pds" or name in switched):
            formula = "The 1oo2D formula" if model == "pds" else f"The {model} model"
            message = (
                f"{formula} leaves out the p_tif of device {name} "
                f"({scientific(point(device.p_tif))}). The exact model counts it."
            )
            yield finding("p_tif_left_out", message, device, "p_tif")


def _on_diagnostic_voting(case: SifCase) -> Iterator[Finding]:
    for subsystem in case.subsystems:
        for group in subsystem.groups:
            if group.voting.diagnostic:
                message = (
                    f"The 1oo2D group in {subsystem.name} takes the IEC 61508-6 formula under "
                    f"every model, with K = {case.settings.switchover_coverage:g} (the setting "
                    "switchover_coverage). Its K term is not confirmed by any published figure."
                )
                row = group.channels[0][0].row
                yield finding("1oo2d_unconfirmed", message, row, "voting")


def _on_trips(case: SifCase, trip_rate: float) -> Iterator[Finding]:
    limit = case.sif.max_str
    if limit is None:
        return
    if trips_too_often(case, trip_rate):
        message = (
            f"{scientific(trip_rate)} spurious trips a year are expected, and max_str allows "
            f"{scientific(limit)}. Voting such as 2oo3, or lower safe rates, would cut them."
        )
        yield finding("spurious_trips_above_max", message, case.sif, "max_str")
    devices = (part.device for part in case.parts)
    if silent := {d.device_id for d in devices if d.lambda_su is None and d.lambda_sd is None}:
        message = (
            f"The spurious trip rate that is held against max_str leaves out "
            f"{', '.join(sorted(silent))}: give lambda_su or lambda_sd."
        )
        yield finding("no_safe_rates", message, case.sif, "max_str")


def _on_common_trips(case: SifCase) -> Iterator[Finding]:
    """NooN needs no beta for its PFD, but the common cause makes nearly all of its trips."""
    for group in (group for subsystem in case.subsystems for group in subsystem.groups):
        parts = group.channels[0]
        trips = any(part.device.lambda_su or part.device.lambda_sd for part in parts)
        if group.voting.n > 1 and not group.betas and trips:
            message = (
                f"beta is blank, so the spurious trips of this {group.voting} group count no "
                "common cause, and may be far too few. Fill it in."
            )
            yield finding("assumed_trip_beta", message, parts[0].row, "beta")
