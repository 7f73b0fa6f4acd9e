"""What a SIF takes on from those that it credits: their failure, and their open questions."""

import itertools
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from siltools.assessment.drift import figure_basis
from siltools.determination.credit import layer_name
from siltools.model.case import SifCase
from siltools.model.fields import fold
from siltools.model.notation import scientific
from siltools.model.results.findings import finding
from siltools.model.results.plant import SifCredit
from siltools.model.results.questions import Question
from siltools.model.results.row import Row
from siltools.model.results.status import SifStatus

_STATES = {"fail": "fails", "invalid": "is invalid", "no_design": "has no hardware yet"}


def credit_rows(cases: Sequence[SifCase], statuses: Mapping[str, SifStatus]) -> Iterator[Row]:
    """Yield each credit for a SIF, and its questions. ``statuses`` are by folded id."""
    rings = _rings(cases)
    for case in (case for case in cases if case.promises):
        status = statuses[fold(case.sif.sif_id)]
        name, state = status.sif_id, _STATES.get(status.status)
        for promise in case.promises:
            layer, scenario = promise.layer, promise.scenario_id
            for helped in promise.helped or (None,):
                yield SifCredit(
                    scenario_id=scenario,
                    sif_id=helped,
                    credited_sif_id=name,
                    credited_pfd=promise.pfd,
                    pfd_avg=status.pfd_avg,
                    status=status.status,
                )
            for helped in promise.helped if promise.in_lopa else ():
                lead = (
                    f"In scenario {scenario}, {helped} takes a credit of {scientific(promise.pfd)} "
                    f"for {name} (layer '{layer_name(layer)}')"
                )
                if state:
                    has = f" at a PFDavg of {scientific(status.pfd_avg)}" if status.pfd_avg else ""
                    message = f"{lead}, which {state}{has}. Mend {name}, or remove the layer."
                    values = (
                        status.status,
                        promise.pfd,
                        figure_basis([case], status.pfd_avg or 0.0, 2),
                    )
                    code, subject = "credited_sif_not_passing", fold(name)
                    found = finding(code, message, layer, "tag", subject=subject, values=values)
                    yield replace(found, sif_id=helped)
                if name in rings and rings[name] == rings.get(helped):
                    message = (
                        f"{lead}, which in turn rests on {helped}, so each has a lower target "
                        "because of another. Confirm that each acts by itself on the scenarios "
                        "that credit it."
                    )
                    code, subject = "sifs_credit_each_other", fold(rings[name])
                    found = finding(
                        code,
                        message,
                        layer,
                        "tag",
                        subject=subject,
                        values=(layer.key, promise.pfd),
                    )
                    yield replace(found, sif_id=helped)


def inherited(questions: Sequence[Question], cases: Iterable[SifCase]) -> list[Question]:
    """Return the questions on credited SIFs once more, for each SIF that takes a credit for them.

    One that rests on such a SIF through others gets a single open question, if it has none.
    """
    helps = _helps(cases)
    own: dict[str, dict[str, Question]] = defaultdict(dict)
    for question in sorted(questions, key=lambda question: question.question_id):
        own[fold(question.sif_id or "")][question.question_id] = question
    passed: dict[tuple[str, str], Question] = {}

    def pass_on(question: Question, name: str) -> None:
        lead = f"{name} rests on a credit for {question.sif_id}, which has this question. "
        copy = replace(question, sif_id=name, message=lead + question.message)
        passed.setdefault((name, question.question_id), copy)

    first_open = {
        key: question
        for key, rows in own.items()
        for question in reversed(rows.values())
        if question.answer is None
    }
    for credited, names in helps.items():
        for name, question in itertools.product(names, own[fold(credited)].values()):
            if question.question_id not in own[fold(name)]:
                pass_on(question, name)
    waiting = deque(name for name in helps if fold(name) in first_open)
    while waiting:
        credited = waiting.popleft()
        for name in (name for name in helps.get(credited, ()) if fold(name) not in first_open):
            first_open[fold(name)] = first_open[fold(credited)]
            pass_on(first_open[fold(name)], name)
            waiting.append(name)
    return list(passed.values())


def _helps(cases: Iterable[SifCase]) -> dict[str, list[str]]:
    """Return the SIFs whose targets rest on each credited one."""
    return {
        case.sif.sif_id: sorted({n for p in case.promises if p.in_lopa for n in p.helped})
        for case in cases
        if case.promises
    }


def _rings(cases: Iterable[SifCase]) -> dict[str, str]:
    """Return a name for each credited SIF, which is equal among those that rest on each other."""
    helps = _helps(cases)
    places = {name: place for place, name in enumerate(helps)}
    pairs = [(places[a], places[b]) for a in helps for b in helps[a] if b in places]
    if not pairs:
        return {}
    # SciPy's graphs are slow to import, and few plants need them.
    from scipy.sparse import coo_array, csgraph

    links = coo_array(
        (np.ones(len(pairs)), tuple(np.transpose(pairs))), shape=(len(places), len(places))
    )
    _, labels = csgraph.connected_components(links, connection="strong")
    firsts: dict[int, str] = {}
    return {name: firsts.setdefault(labels[place], name) for name, place in places.items()}
