"""Makes up a SIF's hazard study."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from typing import TypeAlias

from .plant import Trip

TableRow: TypeAlias = tuple[str, dict[str, object]]
"""A table's name, and a row of it."""

TOLERABLE = {"CB": 1e-3, "CC": 1e-4, "CD": 1e-5}
# Severity, exposure and avoidance that lead to each SIL at a demand class of W2.
_GRAPH_PATHS = {
    0: (("CB", "FA", "PA"),),
    1: (("CB", "FA", "PB"), ("CB", "FB", "PA"), ("CC", "FA", "PA")),
    2: (("CC", "FA", "PB"), ("CC", "FB", "PA"), ("CD", "FA", "PA")),
    3: (("CD", "FA", "PB"),),
}
_DOUBTED = {"CC": "CB:0.3 | CC:0.6 | CD:0.1", "CD": "CC:0.35 | CD:0.65"}


@dataclass(frozen=True)
class Function:
    """One SIF to be made up."""

    system: int
    loop: int
    area: str
    equipment: str
    trip: Trip
    sil: int
    flaw: str
    """Why it falls short, or nothing."""

    @property
    def sif_id(self) -> str:
        return self.tag(self.trip.code)

    def tag(self, letters: str, suffix: str = "") -> str:
        return f"{self.system}-{letters}-{self.loop}{suffix}"


def study_rows(function: Function, random: Random) -> Iterator[TableRow]:
    """Yield scenarios and layers whose LOPA and risk graph both point to about the SIF's SIL."""
    trip = function.trip
    severity, exposure, avoidance = random.choice(_GRAPH_PATHS[function.sil])
    rating = _DOUBTED.get(severity, severity) if random.random() < 0.15 else severity
    if severity == "CC" and random.random() < 0.04:
        rating = "CB:0.3 | CC:0.4 | CD:0.3"
    causes = trip.causes[: random.randint(1, len(trip.causes))]
    rrf = 10**function.sil * random.uniform(1.3, 2.2 if function.sil == 3 else 3.6)
    for number, cause in enumerate(causes, 1):
        scenario = f"{function.system}.{function.loop}.{number}"
        frequency = random.choice((0.1, 0.1, 0.2, 0.3) if number == 1 else (0.02, 0.05, 0.1))
        allowed = rrf / len(causes) * TOLERABLE[severity] / frequency
        layers = list(_layers(function, number, allowed))
        for _, pfd in layers:
            allowed /= pfd
        frequency *= max(allowed, 1)
        yield (
            "hazop",
            {
                "scenario_id": scenario,
                "sif_id": function.sif_id,
                "node": function.equipment,
                "deviation": trip.deviation,
                "cause": cause,
                "cause_tag": function.tag(f"{trip.code[0]}IC") if number == 1 else "",
                "cause_kind": "bpcs" if number == 1 else "",
                "consequence": trip.consequence,
                "category": trip.category,
                "severity": rating,
                "exposure": exposure,
                "avoidance": avoidance,
                "demand_rate": "W2",
                "initiating_frequency": f"{frequency * 0.5:.2g}..{frequency * 1.5:.2g}",
                "modifiers": f"{min(allowed, 1):.2g}",
            },
        )
        yield from (("layers", {"scenario_id": scenario, **layer}) for layer, _ in layers)


def _layers(
    function: Function, cause: int, allowed: float
) -> Iterator[tuple[dict[str, object], float]]:
    """Yield layers, each with its PFD, as long as the SIF is still needed beside them."""
    letter = function.trip.code[0]
    if function.flaw == "dependent layer" and cause == 1:
        loop = function.tag(f"{letter}IC")
        yield {"layer": "Control loop", "kind": "bpcs", "tag": loop, "pfd": 0.1}, 0.1
        allowed /= 0.1
    if function.trip.relief and allowed < 0.012:
        valve = {"layer": "Relief valve", "kind": "relief", "tag": function.tag("PSV")}
        yield {**valve, "pfd": "lognormal(0.01, 2)"}, 0.01
    elif allowed < 0.12:
        alarm = {"layer": "Alarm and operator action", "kind": "alarm"}
        own_loop = f"{function.system}-{letter}A-{function.loop + 500}"
        tag = function.tag(f"{letter}A") if function.flaw == "alarm in the loop" else own_loop
        yield {**alarm, "tag": tag, "pfd": 0.1}, 0.1
