"""What a cell's words say of a layer or a row: that it is a SIF, a result, or not in place."""

import re

from siltools.ingest.cells.words import key, plain, words

SIF_IN_WORDS = re.compile(r"(?<![\w-])(?:\w*\d\w*[-_])*SI[FS][-_ ]?\d[\w.-]*\b", re.IGNORECASE)
_SIF = re.compile(
    r"(?<![a-z])(?<!non-)(?<!non )(sifs?|sis|fis|ipf|sil ?-?[1-4]|hipps|safety instrumented"
    r"|this function|instrumented protective"
    r"|plt-?(sicherheit|schutz)\w+|(sicherheits|schutz)funktion"
    r"|instrumentée? de sécurité|instrumentad[ao] de seguridad)(?![a-z])"
)
_LAYER_TOTAL = re.compile(r"^(sub-? ?)?total\b|\btotal$|^(summe|gesamt|combined)\b|^product( of|$)")
_NOT_YET = re.compile(
    r"\b(propos(ed|al)|recommend(ed|ation)|planned|future|to be (added|installed|fitted)|bypassed"
    r"|not (yet )?(installed|fitted|independent|an ipl|credited)|out of service|removed|geplant"
    r"|undersized|inhibited|disabled|overridden|decommissioned|suppressed|shelved)\b"
)
_NOT_FINAL = re.compile(
    r"(?<![\w-])(tb[acd]|to be (confirmed|determined|decided|verified)|placeholder|preliminary"
    r"|provisional|unconfirmed|unverified|guess(ed|timate)?|vorläufig|noch offen|à confirmer"
    r"|por confirmar)(?![\w-])|[(\[]((on )?hold|pending|\?+)[)\]]"
)
# Narrower than _NOT_YET, as what a SIF does may well be that "power is removed".
_NOT_THERE = re.compile(
    r"\b(to be (removed|installed|fitted|deleted)|undersized|awaiting|not (yet )?(installed|fitted"
    r"|commissioned|confirmed|verified|sized|independent|credited)|can(not|'t| not) be (proof.)?"
    r"tested|(not|never) (proof.)?tested"
    r"|(currently|permanently) (bypassed|inhibited|overridden))\b"
    r"|[(\[](removed|deleted|bypassed|out of service)[)\]]"
)
_TASK = re.compile(r"task|activit|descr|text|job|tatigkeit|method|procedure|testtype|typeoftest")
_LESSER_TASK = re.compile(
    r"(?!.*(proof|full))(.*\b(partial|pv?st\b|teilhub|not stroked)"
    r"|(?!.*test).*\b(visual|inspect|lubricat|greas|cleaning|walk-?down|sichtpr))"
)
_RESULT = re.compile(
    r"((total |sum of )?((un)?mitigated|intermediate|residual|tolerable|target|required|achieved"
    r"|calculated|overall|resulting|remaining|sif|erforderliche[rs]?)( (event|consequence|sif|risk"
    r"|mitigated))* (freq\w*\.?|likelihood|risk|pfd\w*|rrf|sil|reduction( factor)?)"
    r"|(pfd\w*|rrf|sil|risk reduction) (required|target|needed|gap|requis|requerido)"
    r"|frequency of (un)?mitigated consequence|(risk |lopa )?(gap|ratio)|t?mel|iel|rrf|result)"
    r"( ?[(\[:=].*)?"
)
_HEDGE = re.compile(
    r"[?*]|\b(but|if|when|once|unless|except|only|no|non|not|part\w*|tb[acd]|to be|pending|assum\w*"
    r"|subject|provided|shar\w*|same|common|after|bypass\w*|aber|wenn|nicht|mais|pas|pero)\b"
)
_CLASS = re.compile(
    r"(?:lambda|fail)?(?:(?P<dangerous>dangerous|d(?=[du]$))|(?P<safe>safe|s(?=[du]$)))?"
    r"(?:(?P<detected>detected|(?<=[ds])d)|(?P<undetected>(?:un|not)detected|(?<=[ds])u))?"
    r"|(?P<idle>noeffect)"
)
_NUMBER = re.compile(r"[-+<>]? ?[\d.,]+(?:[eE][-+]?\d+)? ?%?")


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def class_named(text: str) -> set[str]:
    """Return what words say of a failure, or nothing if they say anything else.

    >>> [sorted(class_named(text)) for text in ("λDU", "Safe", "Not dangerous")]
    [['dangerous', 'undetected'], ['safe'], []]
    """
    found = _CLASS.fullmatch("".join(words(text)))
    return {name for name, typed in found.groupdict().items() if typed} if found else set()


def names_a_sif(text: str) -> bool:
    """Return whether a layer's words or type say that it is a safety instrumented function."""
    return bool(_SIF.search(plain(text)))


def is_layer_total(text: str) -> bool:
    """Return whether a layer's name says that it is the product of the others."""
    return len(text) < 40 and bool(_LAYER_TOTAL.search(plain(text)))


def is_result_label(text: str) -> bool:
    """Return whether a cell names what a LOPA works out, as ``Required PFD`` does."""
    return len(text) < 60 and bool(_RESULT.fullmatch(plain(text)))


def casts_doubt(text: str) -> bool:
    """Return whether words say that something is not in place, or not independent."""
    return bool(_NOT_YET.search(plain(text)))


def is_not_final(text: str) -> bool:
    """Return whether words say that a figure may still change. A bare "TBC" is only a blank."""
    return " " in text and bool(_NOT_FINAL.search(text.lower()))


def is_not_there(text: str) -> bool:
    """Return whether words say that a part is not there as its row has it."""
    return " " in text and bool(_NOT_THERE.search(text.lower()))


def is_unsettled(text: str) -> bool:
    return is_not_final(text) or is_not_there(text)


def names_lesser_task(header: str, text: str) -> bool:
    """Return whether a plan's cell names work that finds less than a proof test."""
    return bool(_TASK.search(key(header)) and _LESSER_TASK.match(plain(text)))


def hedges(text: str) -> bool:
    """Return whether words set a condition on what they stand beside."""
    return bool(_HEDGE.search(plain(text))) or casts_doubt(text)
