"""Each method's answer for a SIF, with its basis in words."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from siltools.determination.graph import GraphPath
from siltools.determination.lopa import TINY, LopaNeed, Worksheet, by_category
from siltools.determination.policy import Answer, Requirement, shares_by_sil
from siltools.determination.site_tables import matrix_shares
from siltools.model.bands import DemandMode, level_of_pfh, level_of_rrf, level_of_sil
from siltools.model.case import Promise, SifCase
from siltools.model.notation import rrf_text, scientific
from siltools.model.tables.hazards import MatrixCell, MinimumSil
from siltools.model.tables.register import Sif
from siltools.model.wording import listed
from siltools.uncertainty.summaries import percentile_of_draws, percentile_of_shares, shares_of


def graph_answers(case: SifCase, paths: Mapping[int, GraphPath]) -> list[Answer]:
    """Return the crisp and the fuzzy graph's answers, given paths by their hazard's place."""
    worst = max(paths, key=lambda place: paths[place].level)
    crisp = Answer(
        method="risk_graph",
        point=Requirement(paths[worst].level),
        basis=f"{', '.join(filter(None, paths[worst].path))} on the "
        f"{case.criteria.calibration.name} graph, {_in_scenario(case, worst, len(paths))}",
        scenarios=frozenset(paths),
    )
    # Of scenarios with one centre, the one that is least sure of it is the worse.
    worst = max(paths, key=lambda p: (round(paths[p].centre, 9), -max(paths[p].shares.values())))
    path = paths[worst]
    shares = ", ".join(f"SIL {sil} {part:.0%}" for sil, part in shares_by_sil(path.shares).items())
    overall = _worst_of([each.shares for each in paths.values()])
    fuzzy = Answer(
        method="fuzzy_risk_graph",
        point=Requirement(path.fuzzy_level),
        basis=f"Centre of area {round(path.centre, 2) + 0:.2f} ({shares}), "
        f"{_in_scenario(case, worst, len(paths))}",
        at_percentile=Requirement(percentile_of_shares(overall, case.settings.percentile)),
        shares=overall,
        scenarios=frozenset(paths),
    )
    return [crisp, fuzzy]


def _worst_of(each: Sequence[Mapping[int, float]]) -> Mapping[int, float]:
    """Return the levels' shares whose every percentile is the highest of the scenarios' (ours).

    >>> _worst_of([{1: 0.5, 2: 0.25, 3: 0.25}, {2: 1.0}])
    {2: 0.75, 3: 0.25}
    """
    if len(each) == 1:
        return each[0]
    levels = sorted({level for shares in each for level in shares})
    reached = np.cumsum([[shares.get(n, 0.0) for n in levels] for shares in each], axis=1)
    parts = np.diff(reached.min(axis=0), prepend=0.0).round(12).tolist()
    return {level: part for level, part in zip(levels, parts, strict=True) if part > 0}


def matrix_answer(case: SifCase, cells: Mapping[int, MatrixCell]) -> Answer:
    worst = max(cells, key=lambda place: level_of_sil(cells[place].sil))
    cell = cells[worst]
    shares = (matrix_shares(case.hazards[place].scenario, case.criteria.matrix) for place in cells)
    level = max(percentile_of_shares(each, case.settings.percentile) for each in shares)
    return Answer(
        method="risk_matrix",
        point=Requirement(level_of_sil(cell.sil)),
        basis=f"Severity {cell.severity} and likelihood {cell.likelihood}, "
        f"{_in_scenario(case, worst, len(cells))}",
        at_percentile=Requirement(level),
        scenarios=frozenset(cells),
    )


def lopa_answer(
    case: SifCase, sheets: Mapping[int, Worksheet], need: LopaNeed, drawn: LopaNeed | None
) -> Answer:
    """Return LOPA's answer from its need at the point values and, if uncertain, in each draw."""
    sums = by_category(sheets.values(), lambda sheet: sheet.rrf())
    category = max(sums, key=lambda name: float(sums[name]))
    count = sum(sheet.category == category for sheet in sheets.values())
    basis = f"RRF {rrf_text(float(need.rrf))} for {category}, " + (
        "from one scenario" if count == 1 else f"the sum of {count} scenarios"
    )
    if len(sums) > 1:
        basis += f", the worst of {len(sums)} categories"
    point = lopa_requirement(need)
    if point.pfh is not None:
        basis += f"; in high demand, a PFH of {scientific(point.pfh)} an hour is tolerable"
    at_percentile = None
    if drawn is not None and case.settings.policy == "percentile":
        percent = case.settings.percentile
        rrf = percentile_of_draws(np.sort(drawn.rrf), percent)
        pfh = None
        if drawn.pfh is not None:
            pfh = percentile_of_draws(np.sort(drawn.pfh)[::-1], percent)
        at_percentile = lopa_requirement(LopaNeed(rrf, pfh))
        basis += f"; RRF {rrf_text(rrf)} at percentile {percent:g}"
    return Answer(
        method="lopa",
        point=point,
        basis=basis,
        at_percentile=at_percentile,
        shares=None if drawn is None else shares_of(drawn.level),
        scenarios=frozenset(sheets),
    )


def minimum_answer(minimum: MinimumSil) -> Answer:
    source = f" ({minimum.source})" if minimum.source else ""
    return Answer(
        method="minimum_sil",
        point=Requirement(level_of_sil(minimum.sil)),
        basis=f"The minimum for {minimum.function_type}{source}",
    )


def credited_answer(promises: Sequence[Promise]) -> Answer:
    """Return the best PFD that any scenario credits a SIF with."""
    best = min(promises, key=lambda promise: promise.pfd)
    helps = f", where it helps {listed(best.helped)}" if best.helped else ""
    among = f"; the best of {len(promises)} credits" if len(promises) > 1 else ""
    return Answer(
        method="credited",
        point=Requirement(int(level_of_rrf(1 / max(best.pfd, TINY))), best.pfd),
        basis=f"Credited with {scientific(best.pfd)} in scenario {best.scenario_id}{helps}{among}",
    )


def assigned_levels(sif: Sif) -> dict[str, int]:
    """Return the level that each of the register's filled target columns calls for."""
    levels = {
        "target_sil": None if sif.target_sil is None else level_of_sil(sif.target_sil),
        "target_pfd": int(level_of_rrf(1 / sif.target_pfd)) if sif.target_pfd else None,
        "target_rrf": int(level_of_rrf(sif.target_rrf)) if sif.target_rrf else None,
        "target_pfh": int(level_of_pfh(sif.target_pfh)) if sif.target_pfh else None,
    }
    return {column: level for column, level in levels.items() if level is not None}


def assigned_answer(sif: Sif) -> Answer | None:
    """Return the strictest of the targets in the register, if it has any."""
    levels = assigned_levels(sif)
    if not levels:
        return None
    pfd = min(sif.target_pfd or math.inf, 1 / sif.target_rrf if sif.target_rrf else math.inf)
    pfh = None if sif.mode is DemandMode.LOW else sif.target_pfh
    why = sif.justification.strip()
    return Answer(
        method="assigned",
        point=Requirement(max(levels.values()), pfd if pfd < math.inf else None, pfh),
        basis=f"The register's {' and '.join(levels)}, "
        + (f"justified by: {why}" if why else "with no justification"),
    )


def lopa_requirement(need: LopaNeed) -> Requirement:
    rrf, level = float(need.rrf), int(need.level)
    pfh = None if need.pfh is None or level < 0 or need.pfh * TINY > 0.5 else float(need.pfh)
    return Requirement(level, 1 / rrf if rrf > TINY else None, pfh)


def _in_scenario(case: SifCase, place: int, among: int) -> str:
    worst = f", the worst of {among}" if among > 1 else ""
    return f"in scenario {case.hazards[place].scenario.scenario_id}{worst}"
