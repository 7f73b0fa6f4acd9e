"""The sense of a header, whatever its language, abbreviations and order of words."""

import functools

from siltools.ingest.words import words

_SAME = {
    "frequency": "freq frequence frecuencia haufigkeit haeufigkeit",
    "probability": "prob probabilite probabilidad wahrscheinlichkeit",
    "required": "req reqd erf erforderlich erforderliche erforderlicher gefordert geforderte "
    "needed geforderter requis requise requerido requerida",
    "target": "ziel soll cible objectif objetivo vise",
    "tolerable": "tol acceptable tolerated allowable zulassig zulassige zulaessige tolerierbare "
    "akzeptable aceptable admissible",
    "achieved": "erreicht erreichter erreichte atteint obtenu alcanzado obtenido",
    "initiating": "init initiateur iniciador iniciadora auslosendes auslosenden",
    "initiating event": "ie ei",
    "event": "ereignis ereignisses evenement evento suceso",
    "cause": "ursache ursachen causa",
    "consequence": "consq conseq consecuencia consequencia auswirkung auswirkungen folge folgen",
    "severity": "sev schwere gravite gravedad severidad",
    "possible": "potential credible mogliche moegliche posible potentielle",
    "existing": "current vorhandene bestehende existante existente actuelle",
    "description": "desc descr beschreibung descripcion",
    "no": "n nr num number nummer numero",
    "tag": "repere etiqueta",
    "interval": "intervall intervalle intervalo periodicite periodicidad periodo periode",
    "test": "testing essai prueba prufung",
    "coverage": "cov couverture cobertura",
    "voting": "votacion vote",
    "architecture": "arch",
    "configuration": "config",
    "sif": "fis",
    "maximum": "max",
    "level": "niveau nivel",
}
_FILLERS = frozenset(words("of the for in der des die von für de la le les d l del el por pour"))


def _singular(word: str) -> str:
    return word.removesuffix("s") if len(word) > 3 else word


_MEANS = {_singular(word): sense for sense, same in _SAME.items() for word in same.split()}


@functools.lru_cache(maxsize=20_000)
def sense(text: str) -> frozenset[str]:
    """Return a header's words in English, in full and singular, without "of" and "the".

    >>> sense("Fréquence de l'événement initiateur") == sense("IE freq.")
    True
    """
    typed = words(text)
    # A last letter is a symbol, as in "beta D"; and "du" is French only between other words.
    rate = not {"lambda", "rate", "failure", "failures"}.isdisjoint(typed)
    kept = (
        word
        for index, word in enumerate(typed)
        if not (
            (word in _FILLERS and (len(word) > 1 or (0 < index < len(typed) - 1 and not rate)))
            or (word == "du" and 0 < index < len(typed) - 1 and not rate)
        )
    )
    found = [each for word in map(_singular, kept) for each in _MEANS.get(word, word).split()]
    return frozenset(found)
