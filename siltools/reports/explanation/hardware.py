"""How a SIF's hardware comes to its figures."""

import itertools
from collections.abc import Iterator, Sequence

from siltools.model.notation import interval_text, scientific
from siltools.model.results.hardware import Contribution, PfdCurve, Verification
from siltools.model.results.status import SifStatus
from siltools.model.results.terms import ElementTerms
from siltools.model.voting import Voting
from siltools.reports.content.words import method_words, sil_words
from siltools.reports.explanation.parts import Grid, Line, Part, section, shown
from siltools.reports.results import Views
from siltools.verification.models import DEFINITIONS, definition_for

VIEWS = (Verification, Contribution, PfdCurve, ElementTerms)
_ROUTES = {"iec61511": "IEC 61511-1 table 6", "1h": "IEC 61508-2 route 1H"}
_TRIPS = "Spurious trips of a group = N·C(N-1, M-1)·((1-β)·λS)^M·MTTR^(M-1) + β·λS. Groups add."
_VOTED_GROUPS = "Voted groups also fail together: group β · the M-th smallest group unavailability."


def hardware(status: SifStatus, views: Views, route: str) -> list[Part]:
    if status.model is None:
        return []
    low = status.demand_mode == "low"
    return [
        *section("Achieved SIL: the least of three limits", _limits(status, route, low)),
        *section(
            f"{_name(low)} by the {status.model} model: {DEFINITIONS[status.model].source}",
            _subsystems(status.model, views, low),
        ),
        *section("The models side by side", [_models(views, low)]),
    ]


def _name(low: bool) -> str:
    return "PFDavg" if low else "PFH"


def _figure(row: SifStatus | Contribution | Verification, low: bool) -> str:
    return shown(row.pfd_avg) if low else shown(row.pfh, lambda pfh: f"{scientific(pfh)}/h")


def _limits(status: SifStatus, route: str, low: bool) -> Iterator[Part]:
    limits = (
        ("Probabilistic", status.sil_probabilistic, f"{_name(low)} {_figure(status, low)}"),
        ("Architecture", status.sil_architecture, f"fault tolerance, by {_ROUTES[route]}"),
        ("Systematic", status.sil_systematic, "the least capability that a device states"),
    )
    for name, sil, basis in limits:
        yield Line(f"{name:<14} {shown(sil, sil_words) or 'not stated'} ({basis})")


def _subsystems(model: str, views: Views, low: bool) -> Iterator[Part]:
    written: set[str] = set()

    def once(lines: Sequence[str]) -> Iterator[Part]:
        yield from (Line(line, 2) for line in lines if line not in written)
        written.update(lines)

    shares = {row.subsystem: row for row in views[Contribution]}
    for name, rows in itertools.groupby(views[ElementTerms], lambda row: row.subsystem):
        elements, whole = list(rows), shares[name]
        share = shown(whole.share, " ({:.0%})".format)
        yield Line(
            f"{name}: {_name(low)} {_figure(whole, low)}{share}; HFT {whole.hft}, SFF "
            f"{whole.sff:.1%}, which allow {sil_words(whole.sil_architecture)}"
        )
        if voting := elements[0].group_voting:
            yield Line(f"Groups voted {voting}, group β = {shown(elements[0].group_beta)}", 1)
            yield from once([_VOTED_GROUPS])
        for _, members in itertools.groupby(elements, lambda row: row.group_name):
            group = list(members)
            vote = Voting.parse(group[0].voting)
            yield Line(_group(group[0], vote), 1)
            yield from once(definition_for(model, vote).equations(vote, "pfd" if low else "pfh"))
            yield from (line for element in group for line in _element(element, vote, model))
    if model == "exact":
        yield Line("The subsystems are combined at each t, 1 - Π (1 - PFD(t)), and then averaged.")
    else:
        yield Line("The groups' figures add up. Unlike channels take the worst, except in vdi2180.")
    for curve in views[PfdCurve] if low else ():
        when = interval_text(round(curve.peak_time))
        yield Line(
            f"By the exact model, PFD(t) peaks at {scientific(curve.peak_pfd)} after {when}."
        )
    if trips := sum(row.spurious_trip_rate for row in shares.values()):
        yield Line(f"{_TRIPS} They come to {scientific(trips)} a year.")


def _group(row: ElementTerms, voting: Voting) -> str:
    text = f"{f'Group {row.group_name}' if row.group_name else 'Voting'} {voting}"
    if voting.redundant:
        text += f": M = {voting.m}, N = {voting.n}, β = {row.beta:.4g}, βD = {row.beta_d:.4g}"
    return text


def _element(row: ElementTerms, voting: Voting, model: str) -> Iterator[Part]:
    name = f"{row.tag} ({row.device_id})" if row.tag else row.device_id
    if voting.n > 1:
        every = len(row.channels) == voting.n
        name += f", in {'each channel' if every else f'channel {row.channels[0]}'}"
    values = (
        ("λDU", row.lambda_du, "/h"),
        ("λDD", row.lambda_dd, "/h"),
        ("λS", row.lambda_s, "/h"),
        ("MTTR", row.mttr, " h"),
        ("MRT", row.mrt, " h"),
        ("P_TIF", row.p_tif, ""),
        ("declared PFD", row.declared_pfd or 0.0, ""),
        ("first test at", row.test_offset, " h"),
    )
    listed = (f"{n} {scientific(v, 4)}{unit}" for n, v, unit in values if v or n == "λDU")
    yield Line(f"{name}: {', '.join(listed)}", 2)
    yield Line(_working(row, "iec61508" if voting.diagnostic else model), 3)


def _working(row: ElementTerms, model: str) -> str:
    """Return the terms of the model's equation, with an element's values put in."""

    def product(rate: float, hours: float) -> str:
        return f"{scientific(rate, 4)}/h · {hours:,.6g} h"

    def term(name: str, rate: float, hours: float) -> str:
        return f"{name} = {product(rate, hours)} = {scientific(rate * hours, 4)}"

    if model == "pds":
        return term("λDU·T", row.lambda_du, row.test_interval)
    if model == "isa":
        x = term("x", row.partial_rate + row.proof_rate, row.test_interval)
        return f"{x};  {term('y', row.mission_rate, row.mission_time)}"
    tiers = (
        (row.partial_rate, row.partial_interval or 0.0, "partial test"),
        (row.proof_rate, row.test_interval, "proof test"),
        (row.mission_rate, row.mission_time, "mission"),
    )
    terms = [f"{product(rate, hours)} ({by})" for rate, hours, by in tiers if rate]
    return f"L = {' + '.join(terms) or '0'} = {scientific(row.exposure, 4)}"


def _models(views: Views, low: bool) -> Grid:
    rows = [
        (
            method_words(row.model) + (" (decides)" if row.decides else ""),
            _figure(row, low),
            shown(row.sil, sil_words),
            shown(row.ratio_to_exact, "× {:.2f}".format),
            row.note or "",
        )
        for row in sorted(views[Verification], key=lambda row: (not row.decides, bool(row.note)))
    ]
    return Grid(("Model", _name(low), "Band", "Against exact", "Note"), rows, ("Note",))
