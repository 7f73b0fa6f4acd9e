"""How long a SIF takes to act, against the time that it has. All times are in seconds."""

from collections.abc import Iterator
from dataclasses import dataclass

from siltools.model.case import Part, SifCase, SubsystemPlan
from siltools.model.notation import seconds_text
from siltools.model.results.findings import Finding, finding
from siltools.model.tables.register import Sif

USUAL_SHARE = 0.5
"""Of the process safety time. A SIF that takes more gets a warning (ours)."""


@dataclass(frozen=True)
class Response:
    """An element with no time counts as 0, so each figure is the least that it can be."""

    subsystems: tuple[tuple[str, float], ...]
    """Each subsystem's name, and the time of its slowest channel."""
    is_stated: bool
    """Whether any element has a time."""
    limit: float | None

    @property
    def seconds(self) -> float:
        return added(*(seconds for _, seconds in self.subsystems))

    @property
    def is_too_slow(self) -> bool:
        return self.limit is not None and self.seconds > self.limit

    @property
    def slowest(self) -> tuple[str, float]:
        return max(self.subsystems, key=lambda subsystem: subsystem[1])


def added(*times: float) -> float:
    """Return a sum that is not above a limit by its rounding alone.

    >>> added(0.1, 0.2) > 0.3
    False
    """
    return round(sum(times), 9)


def time_of(part: Part) -> float | None:
    own = part.row.response_time
    return part.device.response_time if own is None else own


def subsystem_time(plan: SubsystemPlan) -> float:
    """Return the time of the slowest channel, whose elements add. It may be the one that works."""
    channels = (channel for group in plan.groups for channel in group.channels)
    return max((added(*(time_of(part) or 0.0 for part in c)) for c in channels), default=0.0)


def time_limit(sif: Sif) -> float | None:
    return min(filter(None, (sif.response_time, sif.process_safety_time)), default=None)


def response_of(case: SifCase) -> Response:
    times = tuple((plan.name, subsystem_time(plan)) for plan in case.subsystems)
    return Response(times, any(time_of(p) is not None for p in case.parts), time_limit(case.sif))


def slowness(case: SifCase) -> str:
    """Return in words how a SIF is too slow, or nothing if it is not."""
    if time_limit(case.sif) is None or not (response := response_of(case)).is_too_slow:
        return ""
    limit = response.limit or 0.0
    name = "process safety" if limit == case.sif.process_safety_time else "allowed response"
    least = "at least " * any(time_of(part) is None for part in case.parts)
    return (
        f"its response time is {least}{seconds_text(response.seconds)}, "
        f"and the {name} time is {seconds_text(limit)}"
    )


def response_findings(case: SifCase) -> Iterator[Finding]:
    sif = case.sif
    if time_limit(sif) is None or (response := response_of(case)).is_too_slow:
        return
    limit, seconds = response.limit or 0.0, response.seconds
    if sif.process_safety_time and seconds > USUAL_SHARE * sif.process_safety_time:
        message = (
            f"{sif.sif_id} acts in {seconds_text(seconds)}, which is more than half of the process "
            f"safety time of {seconds_text(sif.process_safety_time)}. That leaves little for wear."
        )
        yield finding("response_time_tight", message, sif, "process_safety_time")
    for part in case.parts:
        device, own = part.device, time_of(part)
        if own is None:
            message = (
                f"{device.device_id} has no response_time, so it is not known whether {sif.sif_id} "
                f"acts within {seconds_text(limit)}. Give it one, in devices or in elements."
            )
            code, values = "response_time_unknown", (device.key, limit)
            yield finding(code, message, device, "response_time", subject=device.key, values=values)
    yield from _on_quicker_rows(case)


def _on_quicker_rows(case: SifCase) -> Iterator[Finding]:
    """Ask where a SIF is in time only because rows claim less than their devices state."""

    def slower(part: Part) -> float:
        return max(time_of(part) or 0.0, part.device.response_time or 0.0)

    channels = ([c for group in plan.groups for c in group.channels] for plan in case.subsystems)
    seconds = added(*(max(sum(map(slower, channel)) for channel in own) for own in channels))
    for part in case.parts if seconds > (time_limit(case.sif) or 0.0) else ():
        if (stated := slower(part)) > (own := time_of(part) or 0.0):
            message = (
                f"The row gives {part.device.device_id} {seconds_text(own)}, and the device states "
                f"{seconds_text(stated)}. By its devices' times {case.sif.sif_id} takes "
                f"{seconds_text(seconds)}, and fails. Confirm the row's time by a test."
            )
            code, key = "response_time_below_device", part.device.key
            yield finding(
                code, message, part.row, "response_time", subject=key, values=(own, stated)
            )
