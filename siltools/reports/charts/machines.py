"""The charts of a machine function."""

from collections.abc import Iterable, Mapping, Sequence

from markupsafe import Markup

from siltools.machinery.levels import PFH_LIMITS, pl_words
from siltools.model.fields import fold
from siltools.model.notation import scientific
from siltools.model.results.machines import MachineBlock, MachineSubsystem
from siltools.reports.charts.diagrams import channels, grouped, stage
from siltools.reports.charts.plot import Axis, Plot, linear_axis
from siltools.reports.markup import tag


def degrees(each: Mapping[str, float], crisp: str | None) -> Markup:
    """Return the degree to which the fuzzy graph asks for each PL."""
    x = Axis(-0.6, len(PFH_LIMITS) - 0.4, tuple((n, f"PL {pl}") for n, pl in enumerate(PFH_LIMITS)))
    y = linear_axis(0, 1.12, "Degree")
    plot = Plot(x, y, height=160)
    for place, pl in enumerate(PFH_LIMITS):
        degree = each.get(pl, 0.0)
        plot.box((place - 0.3, place + 0.3), (0, degree), "chosen" if pl == crisp else "partly")
        if degree or pl == crisp:
            plot.text(place, degree, f"{degree:.2f}{' crisp' * (pl == crisp)}", "middle", dy=-5)
    return plot.markup("Degrees: " + ", ".join(f"PL {pl} {d:.2f}" for pl, d in each.items()))


def chain(subsystems: Sequence[MachineSubsystem], blocks: Sequence[MachineBlock]) -> Markup:
    """Return the subsystems in series, each with its channels and its share of the PFH."""
    parts = grouped(blocks, lambda block: block.subsystem)
    cards = (
        stage(
            row.subsystem,
            pl_words(row.pl or ""),
            _channels(row, parts.get(fold(row.subsystem), [])),
            row.share,
            "no PFH" if row.pfh is None else f"PFH {scientific(row.pfh)}/h",
        )
        for row in subsystems
    )
    return tag("div", "loop", cards)


def _channels(row: MachineSubsystem, blocks: Sequence[MachineBlock]) -> Iterable[Markup]:
    def parts(*names: str) -> list[tuple[str, str]]:
        found = (block for block in blocks if block.channel in names)
        return [(b.part, f"MTTFd {b.mttfd:,.0f} yr" if b.mttfd else "") for b in found]

    kind = f"architecture {row.architecture}" if row.architecture else f"category {row.category}"
    if row.method == "declared":
        kind = "bought, as its maker declares"
    doubled = row.category in ("3", "4") or row.architecture in ("B", "D") or parts("2")
    second = [parts("2", "all")] if doubled and row.method != "declared" else []
    yield channels(kind, [parts("", "1", "all"), *second])
    if testers := parts("test"):
        yield channels("test channel", [testers])
