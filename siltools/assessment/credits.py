"""What a SIF takes on from those that it credits: their failure, and their open questions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from siltools.determination.credit import layer_name
from siltools.model.case import SifCase
from siltools.model.fields import fold
from siltools.model.notation import scientific
from siltools.model.results.findings import finding
from siltools.model.results.plant import SifCredit
from siltools.model.results.questions import Question
from siltools.model.results.row import Row
from siltools.model.results.status import SifStatus
from siltools.model.wording import listed

_STATES = {"fail": "fails", "invalid": "is invalid", "no_design": "has no hardware yet"}


def credit_rows(cases: Sequence[SifCase], statuses: Mapping[str, SifStatus]) -> Iterator[Row]:
    """Yield each credit for a SIF, and its questions. ``statuses`` are by folded id."""
    leans = _leaning(cases)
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
                    values = (status.status, promise.pfd, scientific(status.pfd_avg or 0.0, 2))
                    code, subject = "credited_sif_not_passing", fold(name)
                    found = finding(code, message, layer, "tag", subject=subject, values=values)
                    yield replace(found, sif_id=helped)
                if helped in leans.get(name, ()):
                    ring = sorted(each for each in leans[name] if name in leans.get(each, ()))
                    message = (
                        f"{lead}, which in turn rests on {helped}. So {listed(ring)} each have a "
                        "lower target because of another. Confirm that each acts by itself on the "
                        "scenarios that credit it."
                    )
                    code, subject = "sifs_credit_each_other", fold(" ".join(ring))
                    found = finding(
                        code, message, layer, "tag", subject=subject, values=[promise.pfd]
                    )
                    yield replace(found, sif_id=helped)


def inherited(questions: Sequence[Question], cases: Iterable[SifCase]) -> Iterator[Question]:
    """Yield the questions on credited SIFs once more, for each SIF that rests on them."""
    by_sif: dict[str, list[Question]] = defaultdict(list)
    for question in questions:
        by_sif[fold(question.sif_id or "")].append(question)
    for name, credited in _leaning(cases).items():
        known = {question.question_id for question in by_sif[fold(name)]}
        for question in (q for other in sorted(credited) for q in by_sif[fold(other)]):
            if question.question_id not in known:
                known.add(question.question_id)
                lead = f"{name} rests on a credit for {question.sif_id}, which has this question. "
                yield replace(question, sif_id=name, message=lead + question.message)


def _leaning(cases: Iterable[SifCase]) -> dict[str, set[str]]:
    """Return the SIFs that each one rests on, directly or through others."""
    direct: dict[str, set[str]] = defaultdict(set)
    for case in cases:
        for name in (n for promise in case.promises if promise.in_lopa for n in promise.helped):
            direct[name].add(case.sif.sif_id)
    found = {}
    for name in sorted(direct):
        reached, waiting = set[str](), [name]
        while waiting:
            waiting += (new := direct.get(waiting.pop(), set()) - reached)
            reached |= new
        found[name] = reached
    return found
