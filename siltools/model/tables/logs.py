"""The logs of a plant in service. These types only declare the columns: see ``model.logs``."""

from dataclasses import dataclass
from datetime import datetime

from siltools.model.fields import Kind, Record, column, split_names
from siltools.model.tables.register import SIF_HEADERS

_TAG_HEADERS = (
    "tag no; tag number; instrument tag; functional location; functional loc; func loc; "
    "funct location; FLOC; TPLNR; Technischer Platz; Techn Platz; poste technique; "
    "ubicación técnica; Messstelle; repère; etiqueta"
)
_LOOSE_TAGS = "location; equipment; asset; ASSETNUM; instrument; item"
_LOOSE_SIFS = "function; safety function; trip; loop"
_PASS_OR_FAIL = {
    "pass": "passed; P; OK; good; satisfactory; sat; success; successful; healthy; i.O.; "
    "bestanden; conforme; réussi; correcto",
    "fail": "failed; failure; F; NOK; not OK; unsatisfactory; unsat; unsuccessful; n.i.O.; "
    "nicht bestanden; non conforme; échec; fallo",
}


@dataclass(frozen=True, kw_only=True)
class LoggedTest(Record):
    """A test or a replacement of an item, as it was really done."""

    table = "tests"
    table_aliases = split_names(
        "test log; test records; test history; test results; proof test log; proof test records; "
        "proof test history; work orders; IW39; IW38; IW29; Prüfungen; Prüfprotokoll"
    )
    identity = ("tag", "sif_id", "date", "kind")
    needs_one_of = ("tag", "sif_id")
    only_by_name = True

    tag: str = column(
        Kind.ID,
        "The item, or a functional location that ends with its tag",
        aliases=_TAG_HEADERS,
        loose_aliases=_LOOSE_TAGS,
    )
    sif_id: str = column(Kind.ID, "With no tag: a SIF, for all of its items", aliases=SIF_HEADERS)
    date: datetime | None = column(
        Kind.DATE,
        "When the work was done, and never when it was planned",
        required=True,
        aliases="actual finish; actual finish date; actual end; actual end date; ACTFINISH; "
        "GETRI; test date; date of test; date tested; tested on; proof test date; "
        "completion date; date completed; completed on; Istende; Prüfdatum; date du test; "
        "fecha de prueba; malfunct start; malfunction start; notif date; notification date",
        loose_aliases="done; done on; date done; completed; Datum; fecha",
    )
    kind: str = column(
        Kind.CHOICE,
        "What was done; failure is one that was found outside a test, and other is no test",
        choices=("proof", "partial", "replacement", "failure", "other"),
        synonyms={
            "proof": "proof test; proof-testing; full; full test; full proof test; full stroke; "
            "full stroke test; FST; Wiederholungsprüfung; Vollprüfung",
            "partial": "partial test; partial proof test; partial stroke; partial stroke test; "
            "PST; PVST; Teilhubtest; Teilprüfung",
            "replacement": "replaced; replace; renewal; Austausch; remplacement; sustitución",
            "other": "no test",
        },
        aliases="test type; type of test; test kind; order type; work type; WORKTYPE; AUART; "
        "Auftragsart; Prüfart; notifictn type; notification type",
        loose_aliases="type; activity; activity type; work",
    )
    result: str = column(
        Kind.CHOICE,
        "How the item was found",
        choices=("pass", "fail"),
        synonyms=_PASS_OR_FAIL,
        aliases="as found; as-found result; test result; pass/fail; outcome; Prüfergebnis; "
        "Ergebnis; résultat; resultado",
    )
    failure_class: str = column(
        Kind.CHOICE,
        "Of a failure; blank is DU",
        choices=("DU", "DD", "safe"),
        synonyms={
            "DU": "dangerous; dangerous undetected",
            "DD": "dangerous detected",
            "safe": "S; SU; SD; safe undetected; safe detected; spurious",
        },
        aliases="failure classification; failure type; failure category",
        loose_aliases="class",
    )
    restored: datetime | None = column(
        Kind.DATE,
        "When a failed item worked again; blank is when it next passes",
        aliases="restored on; date restored; repaired; repaired on; repair date; "
        "returned to service; malfunct end; malfunction end",
    )
    work_order: str = column(
        Kind.TEXT,
        "The work order, which changes then names",
        aliases="order; order no; order number; work order no; WO; WO no; WONUM; AUFNR; Auftrag; "
        "notification",
    )
    status: str = column(
        Kind.CHOICE,
        "The work order's state; only a finished one is a test",
        # Of several words in a cell, as SAP lists them, the one that comes first here counts.
        choices=("cancelled", "finished", "unfinished"),
        synonyms={
            "cancelled": "canceled; CAN; DLFL; DLT; NCMP; not; partly; partially; incomplete; "
            "deferred; postponed; skipped; rejected; LÖVM; NDGF",
            "finished": "complete; completed; done; closed; TECO; CLSD; CNF; NOCO; COMP; CLOSE; "
            "HISTEDIT; TABG; ABGS; RÜCK",
            "unfinished": "open; planned; scheduled; pending; in progress; CRTD; REL; PCNF; "
            "OSNO; NOPR; WAPPR; APPR; INPRG; WSCH; WMATL; WPCOND; EROF; FREI",
        },
        aliases="system status; order status; WO status; Systemstatus",
    )
    device_id: str = column(Kind.ID, "Of a failure: which part of the item, if it has several")


@dataclass(frozen=True, kw_only=True)
class LoggedDemand(Record):
    """A time that a SIF was called on, or tripped with no cause."""

    table = "demands"
    table_aliases = split_names("demand log; trip log; Anforderungen; sollicitations")
    identity = ("sif_id", "date", "kind")
    only_by_name = True

    sif_id: str = column(
        Kind.ID, "The SIF", required=True, aliases=SIF_HEADERS, loose_aliases=f"{_LOOSE_SIFS}; tag"
    )
    date: datetime | None = column(
        Kind.DATE,
        "When it happened",
        required=True,
        aliases="demand date; date of demand; trip date; trip time",
        loose_aliases="date/time; date and time; timestamp; event date; event time; when; time; "
        "Datum; fecha",
    )
    kind: str = column(
        Kind.CHOICE,
        "Whether the process called for it; blank is real",
        choices=("real", "spurious"),
        synonyms={
            "real": "demand; real demand; true; genuine; actual; process; process demand; echt",
            "spurious": "spurious trip; false; false trip; nuisance; nuisance trip; Fehlauslösung",
        },
        aliases="demand type; trip type; type of demand; real/spurious",
        loose_aliases="type; classification",
    )
    result: str = column(
        Kind.CHOICE,
        "Whether the SIF did its job",
        choices=("pass", "fail"),
        synonyms=_PASS_OR_FAIL,
        aliases="pass/fail; outcome; Ergebnis; résultat; resultado",
        loose_aliases="response",
    )


@dataclass(frozen=True, kw_only=True)
class LoggedBypass(Record):
    """A time for which an item, or a whole SIF, was bypassed."""

    table = "bypasses"
    table_aliases = split_names(
        "bypass log; bypass register; overrides; override log; override register; inhibits; "
        "inhibit log; Überbrückungen"
    )
    identity = ("tag", "sif_id", "start")
    needs_one_of = ("tag", "sif_id")
    only_by_name = True

    tag: str = column(Kind.ID, "The item", aliases=_TAG_HEADERS, loose_aliases=_LOOSE_TAGS)
    sif_id: str = column(
        Kind.ID, "With no tag: a SIF, for all of it", aliases=SIF_HEADERS, loose_aliases=_LOOSE_SIFS
    )
    start: datetime | None = column(
        Kind.DATE,
        "When the bypass was put on",
        required=True,
        aliases="bypass start; override start; bypass on; bypassed on; activation time; "
        "activation date; date applied; time applied",
        loose_aliases="start date; start time; started; from; applied; activated; Beginn; von",
    )
    end: datetime | None = column(
        Kind.DATE,
        "When it was taken off; blank while it is on",
        aliases="bypass end; override end; bypass off; removal time; removal date; date removed; "
        "time removed",
        loose_aliases="end date; end time; ended; to; removed; restored; Ende; bis",
    )
    reason: str = column(Kind.TEXT, "Why", loose_aliases="purpose; reason for bypass; Grund; motif")
    approved_by: str = column(
        Kind.TEXT, "Who allowed it", loose_aliases="authorised by; authorized by; approver"
    )


LOG_TYPES: tuple[type[Record], ...] = (LoggedTest, LoggedDemand, LoggedBypass)
LOG_TABLES = frozenset(kind.table for kind in LOG_TYPES)
