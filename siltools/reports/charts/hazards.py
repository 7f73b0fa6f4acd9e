"""The plant's scenarios against what is tolerable, and one of them from cause to consequence."""

from collections.abc import Iterable, Sequence

from markupsafe import Markup

from siltools.model.notation import scientific
from siltools.model.results.plant import ScenarioRisk
from siltools.reports.charts.plot import Plot, keys, linear_axis, log_axis
from siltools.reports.markup import Content, tag

_MOST_DOTS = 300
_LEAST_RATIO = 1e-4


def ranked_risks(risks: Sequence[ScenarioRisk]) -> Markup:
    """Return each scenario's mitigated over tolerable frequency. They come the worst first."""
    ratios = [max(risk.risk_ratio or 0.0, _LEAST_RATIO) for risk in risks]
    x = linear_axis(0, len(risks) + 1, "Scenarios, the worst first", least_step=1)
    plot = Plot(x, log_axis([*ratios, 0.5, 2], "Mitigated over tolerable frequency"), height=240)
    plot.across(1, "limit")
    step = 1 + len(risks) // _MOST_DOTS
    for rank, (risk, ratio) in reversed(list(enumerate(zip(risks, ratios, strict=True), 1))):
        if rank % step == 0 or not risk.tolerable:
            css = "front" if risk.tolerable else "fail" if risk.sifs else "gap"
            tip = (
                f"{risk.scenario_id}: {scientific(risk.mitigated_frequency or 0.0)} a year, "
                f"against {scientific(risk.tolerable_frequency)}"
            )
            plot.dot(rank, ratio, css, tip)
    above = sum(not risk.tolerable for risk in risks)
    legend = [("fail", "Too frequent"), ("gap", "Too frequent, and no SIF"), ("front", "Tolerable")]
    return plot.markup(f"{above} of {len(risks)} scenarios are too frequent", legend)


def part(name: str, below: str = "", *, shared: bool = False) -> Markup:
    """Return one item. A shared one is marked by a word too, for print."""
    words = " · ".join(filter(None, (below, "shared" * shared)))
    return tag("span", "part shared" if shared else "part", name, tag("small", "", words))


def step(title: str, aside: str, body: Content, foot: str, css: str = "") -> Markup:
    """Return one link of the chain, with the frequency that gets past it at its foot."""
    return tag(
        "div",
        f"stage {css}".strip(),
        tag("div", "stage-name", title, tag("small", "", aside)),
        tag("div", "groups", body),
        tag("div", "stage-foot", tag("small", "", foot)),
    )


def chain(steps: Iterable[Markup], *, has_shared: bool) -> Markup:
    legend = [("gap", "Shared between its SIFs, or with the cause")] if has_shared else []
    return tag("div", "", tag("div", "loop chain", steps), tag("div", "chart", keys(legend)))
