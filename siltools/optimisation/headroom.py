"""How far each device's undetected failure rate can rise before a passing SIF fails."""

import bisect
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from siltools.assessment.design import design_of
from siltools.assessment.hardware_findings import OFTEN_DOWN
from siltools.assessment.risk import is_entangled, risk_of
from siltools.model.bands import DemandMode
from siltools.model.case import Part, SifCase, undetected_rate, with_credited, with_parts
from siltools.model.frozen import altered
from siltools.model.quantities import Distribution, Floats, Numbers, Quantity, Shape, point
from siltools.model.results.designs import Headroom
from siltools.model.target import Target
from siltools.optimisation.intervals import last_within_risk
from siltools.optimisation.rough import rough_measure
from siltools.optimisation.trial import deciding_measure, limit_of
from siltools.verification import MODELS, Design, architectural_sil

FACTORS = np.array([*(float(f"{m}e{e}") for e in range(-1, 5) for m in range(10, 100)), 1e6])
"""From 1 to a million, to two significant digits. What passes at the last has no limit."""
_AROUND_A_GUESS = (-2, -1, 0, 1, 2, 3)
_STRIDES = (1, 2, 3, 4, 8, 16, 32, 64)


def headrooms(
    case: SifCase, target: Target, measure: float, risk_ratio: float | None = None
) -> list[Headroom]:
    """Return each device's headroom in a passing SIF whose PFDavg or PFH is ``measure``."""
    plant = _Rates(case)
    passing = _greatest_passing(plant, target, _guesses(plant, measure, limit_of(target)))
    if case.settings.architecture == "1h":
        passing = {key: _within_sff(plant, target, key, top) for key, top in passing.items()}
    if is_entangled(case):
        ratio = float(risk_of(case).ratios[0]) if risk_ratio is None else risk_ratio
        passing = {
            key: _within_risk(plant, target, ratio, key, top) for key, top in passing.items()
        }
    rows = []
    for key, device in plant.devices.items():
        factor = float(FACTORS[passing[key]]) if passing[key] < len(FACTORS) - 1 else None
        rows.append(
            Headroom(
                sif_id=case.sif.sif_id,
                device_id=device.device_id,
                factor=factor,
                max_lambda_du=factor and factor * plant.rates[key],
            )
        )
    return rows


class _Rates:
    """A SIF whose devices' rates are raised one at a time, with all the trials in one array."""

    def __init__(self, case: SifCase) -> None:
        self.case = case
        self.devices = {part.device.key: part.device for part in case.parts}
        self.rates = {key: float(undetected_rate(device)) for key, device in self.devices.items()}
        # Each device's rate becomes a cell of its own, for the resolver to know it by.
        self._cells = {
            key: Distribution(Shape.MIX, (rate,), (1.0,)) for key, rate in self.rates.items()
        }
        marked = {key: altered(d, lambda_du=self._cells[key]) for key, d in self.devices.items()}
        self._marked = with_parts(case, lambda p: Part(p.row, marked[p.device.key]))
        factors = self.factors(dict.fromkeys(self.devices, range(len(FACTORS))))
        rough = rough_measure(case, factor=lambda part: factors[part.device.key])
        self.rough = dict(zip(self.devices, np.reshape(rough, (-1, len(FACTORS))), strict=True))
        """By device, about the SIF's measure at each of its factors."""

    def factors(self, steps: Mapping[str, Sequence[int] | range]) -> dict[str, Floats]:
        """Return each device's factor in each trial: by its own steps, and else 1."""
        found = {key: np.ones(sum(map(len, steps.values()))) for key in self.devices}
        start = 0
        for key, own in steps.items():
            found[key][start : start + len(own)] = (
                FACTORS if isinstance(own, range) else FACTORS[own]
            )
            start += len(own)
        return found

    def design(self, steps: Mapping[str, Sequence[int]]) -> Design:
        rates = {id(self._cells[k]): self.rates[k] * f for k, f in self.factors(steps).items()}

        def resolve(cell: Quantity) -> Numbers:
            return rates[id(cell)] if id(cell) in rates else point(cell)

        return design_of(self._marked, resolve)


def _guesses(plant: _Rates, measure: float, limit: float) -> dict[str, int]:
    def last_within(rough: Floats) -> int:
        scale = measure / rough[0] if rough[0] > 0 else 1.0
        return int(np.count_nonzero(rough * scale <= limit)) - 1

    return {key: last_within(rough) for key, rough in plant.rough.items()}


def _greatest_passing(plant: _Rates, target: Target, guesses: Mapping[str, int]) -> dict[str, int]:
    """Close in on each device's last passing step by the deciding model, all devices at once."""
    passing, failing = dict.fromkeys(guesses, 0), dict.fromkeys(guesses, len(FACTORS))
    wanted = {
        key: {max(guess, 0) + step for step in _AROUND_A_GUESS} for key, guess in guesses.items()
    }
    while True:
        steps = {k: sorted(s for s in wanted[k] if passing[k] < s < failing[k]) for k in wanted}
        if not any(steps.values()):
            return passing
        verdicts = iter(_passes(plant.case, plant.design(steps), target).tolist())
        for key, own in steps.items():
            for step, passes in zip(own, verdicts, strict=False):
                if step < failing[key]:
                    (passing if passes else failing)[key] = step
            below = [failing[key] - s for s in _STRIDES] if failing[key] < len(FACTORS) else []
            wanted[key] = {*(passing[key] + stride for stride in _STRIDES), *below}


def _passes(case: SifCase, design: Design, target: Target) -> NDArray[np.bool_]:
    model, measure = deciding_measure(case, design)
    met = target.met_by(measure)
    if case.sif.mode is DemandMode.LOW or model != "exact" or target.limit is None:
        return met
    # The exact PFH falls again where the SIF is often down, which is no headroom.
    return np.asarray(met & (MODELS[model](design, "pfd") <= OFTEN_DOWN))


def _within_sff(plant: _Rates, target: Target, key: str, top: int) -> int:
    """On route 1H a higher rate lowers the safe failure fraction, and so the SIL allowed."""

    def fails(step: int) -> bool:
        return (
            architectural_sil(plant.design({key: [step]}), "1h", plant.case.sif.mode) < target.sil
        )

    return bisect.bisect_left(range(1, top), True, key=fails) if top and fails(top) else top


def _within_risk(plant: _Rates, target: Target, today: float, key: str, top: int) -> int:
    """Return the last step up to ``top`` at which the risk that is left does not fail the SIF."""

    def attempt(step: int) -> tuple[float, bool]:
        risk = risk_of(_with_rate(plant.case, key, plant.rates[key] * float(FACTORS[step])))
        return float(risk.ratios[0]), any(risk.failures(target))

    return last_within_risk(plant.rough[key][: top + 1], attempt, 0, today)


def _with_rate(case: SifCase, key: str, rate: float) -> SifCase:
    """Return the case with a device's rate changed, in the SIFs that it credits too."""

    def change(part: Part) -> Part:
        if part.device.key != key:
            return part
        return altered(part, device=altered(part.device, lambda_du=rate))

    def changed(sif: SifCase) -> SifCase:
        return with_parts(sif, change) if any(p.device.key == key for p in sif.parts) else sif

    return changed(with_credited(case, changed))
