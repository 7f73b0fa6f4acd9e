"""The tables of machinery safety: ISO 13849-1 and IEC 62061."""

from dataclasses import dataclass

from siltools.model.fields import Kind, Record, column, split_names
from siltools.model.quantities import Rating

PLS = ("a", "b", "c", "d", "e")
CATEGORIES = ("B", "1", "2", "3", "4")
ARCHITECTURES = ("A", "B", "C", "D")

_PL = {"choices": PLS, "synonyms": {pl: f"PL{pl}; PLr{pl}" for pl in PLS}}
_CATEGORY = {
    "choices": CATEGORIES,
    "synonyms": {c: f"cat {c}; category {c}; Kat {c}; Kategorie {c}" for c in CATEGORIES},
    "loose_aliases": "cat; Kat; Kategorie; catégorie; categoría",
}
# The wide bounds refuse nothing real, and keep every product and quotient finite.
_MTTFD = {"unit": "yr", "minimum": 0.001, "maximum": 1e12, "low_is_cautious": True}
_CYCLES = {"minimum": 1.0, "maximum": 1e15, "low_is_cautious": True}
# Common words, which a SIF's sheet has too, are loose, so that they tell no table.
_FUNCTION = {
    "required": True,
    "aliases": "machine function; machine function ID; SRCF; SRCF ID",
    "loose_aliases": "SF no; SF ID; function no; safety function no; function; safety function; "
    "safety function ID; SF; "
    "Sicherheitsfunktion; Funktion; fonction; función; ID",
}


@dataclass(frozen=True, kw_only=True)
class MachineFunction(Record):
    """A machine's safety function and its risk, with a row for each assessor."""

    table = "machine_functions"
    table_aliases = split_names("machine function; machinery functions; Maschinenfunktionen")
    identity = ("function_id", "assessor")
    unique = True

    function_id: str = column(Kind.ID, "The function's name", **_FUNCTION)
    description: str = column(
        Kind.TEXT,
        "What the function does",
        loose_aliases="function description; Beschreibung; Bezeichnung; descripción; désignation",
    )
    assessor: str = column(
        Kind.ID,
        "Who rated the risk, where several did",
        loose_aliases="expert; rated by; Bewerter; évaluateur; evaluador",
    )
    weight: float | None = column(
        Kind.NUMBER,
        "The assessor's weight in the pool; blank is 1",
        minimum=0.001,
        maximum=1e6,
        loose_aliases="assessor weight; Gewicht; poids; peso",
    )
    s: Rating | None = column(
        Kind.RATING,
        "ISO 13849 severity: S1, S2, a mix, or a number or opinion from 0 (S1) to 1 (S2)",
        uncertain=True,
        loose_aliases="severity; severity of injury; Schwere; gravité; gravedad",
    )
    f: Rating | None = column(
        Kind.RATING,
        "ISO 13849 frequency of exposure: F1, F2, a mix, a number or an opinion",
        uncertain=True,
        loose_aliases="frequency; exposure; frequency of exposure; Häufigkeit; fréquence",
    )
    p: Rating | None = column(
        Kind.RATING,
        "ISO 13849 possibility of avoiding harm: P1, P2, a mix, a number or an opinion",
        uncertain=True,
        loose_aliases="avoidance; possibility; possibility of avoidance; "
        "possibility of avoiding; Vermeidung; évitement",
    )
    se: int | None = column(Kind.INTEGER, "IEC 62061 severity, 1 to 4", minimum=1.0, maximum=4.0)
    fr: int | None = column(
        Kind.INTEGER, "IEC 62061 frequency of exposure, 2 to 5", minimum=2.0, maximum=5.0
    )
    pr: int | None = column(
        Kind.INTEGER, "IEC 62061 probability of the event, 1 to 5", minimum=1.0, maximum=5.0
    )
    av: int | None = column(
        Kind.INTEGER, "IEC 62061 chance of avoiding harm: 1, 3 or 5", minimum=1.0, maximum=5.0
    )
    required_pl: str = column(
        Kind.CHOICE,
        "A PL that is required anyway, as by a type C standard; it never lowers the rated one",
        aliases="PLr; PL required; target PL; PL target; minimum PL; required PLr; required "
        "performance level; erforderlicher PL; geforderter PL; Soll-PL; PL requis; PL requerido",
        loose_aliases="PL; performance level",
        **_PL,
    )
    machine_sil: int | None = column(
        Kind.SIL,
        "An IEC 62061 SIL that is required anyway; it never lowers the rated one",
        maximum=3.0,
        loose_aliases="required SIL; SIL required; target SIL; SILr; SIL",
        limit=True,
    )
    mission_time: float | None = column(
        Kind.INTERVAL,
        "Time for which the machine is used; blank is the project's",
        loose_aliases="lifetime; service life; TM; Gebrauchsdauer",
    )


@dataclass(frozen=True, kw_only=True)
class MachinePart(Record):
    """A part in its place in a machine function, or a bought subsystem."""

    table = "machine_parts"
    table_aliases = split_names("machine part; machinery parts; SRP/CS; Maschinenteile")
    identity = ("function_id", "subsystem", "channel", "tag", "device_id")

    function_id: str = column(Kind.ID, "The function that the part belongs to", **_FUNCTION)
    subsystem: str = column(
        Kind.ID,
        "Input, logic, output or any name; subsystems are in series",
        required=True,
        loose_aliases="SRP/CS; Teilsystem; sous-système; subsistema",
    )
    category: str = column(Kind.CHOICE, "The subsystem's ISO 13849-1 category", **_CATEGORY)
    channel: str = column(
        Kind.ID,
        "1, 2 or all, or test in category 2; rows of one channel are in series",
        loose_aliases="Kanal; canal; voie",
    )
    tag: str = column(Kind.ID, "The part's tag", loose_aliases="tag no; BMK; repère; part; block")
    device_id: str = column(
        Kind.ID,
        "A use case of a maker's library, as machine_devices names it",
        loose_aliases="device; part number; Gerät",
    )
    mttfd: float | None = column(
        Kind.NUMBER,
        "Mean time to dangerous failure",
        aliases="MTTFd per channel; MTTFd each channel; channel MTTFd",
        **_MTTFD,
    )
    b10d: float | None = column(
        Kind.NUMBER, "Operations until a tenth have failed dangerously", **_CYCLES
    )
    b10: float | None = column(Kind.NUMBER, "Operations until a tenth have failed", **_CYCLES)
    rdf: float | None = column(
        Kind.SHARE,
        "The dangerous share of b10's failures; blank is 100%",
        minimum=0.001,
        aliases="ratio of dangerous failures",
    )
    nop: float | None = column(
        Kind.FREQUENCY,
        "Operations a year",
        minimum=0.001,
        maximum=1e12,
        aliases="operations per year; operations a year; cycles per year; Schaltspiele pro Jahr",
    )
    days_per_year: float | None = column(
        Kind.NUMBER,
        "Working days a year, to work out nop",
        unit="d/yr",
        minimum=0.001,
        maximum=366.0,
        aliases="dop",
    )
    hours_per_day: float | None = column(
        Kind.NUMBER,
        "Working hours a day, to work out nop",
        unit="h/d",
        minimum=0.001,
        maximum=24.0,
        aliases="hop",
    )
    cycle_time: float | None = column(
        Kind.NUMBER,
        "Time from one operation to the next, to work out nop",
        unit="s",
        minimum=0.001,
        maximum=1e9,
        low_is_cautious=True,
        aliases="t cycle; time between cycles; time between operations; Zykluszeit; "
        "seconds per cycle; seconds per operation; time per cycle",
    )
    dc: float | None = column(
        Kind.SHARE,
        "Diagnostic coverage; blank is 0",
        low_is_cautious=True,
        loose_aliases="diagnostic coverage; DCavg; Diagnosedeckungsgrad",
    )
    ccf_score: float | None = column(
        Kind.NUMBER,
        "The subsystem's score against common causes, 0 to 100; categories 2 to 4 need 65",
        maximum=100.0,
        low_is_cautious=True,
        aliases="CCF points",
        loose_aliases="CCF",
    )
    pfh: float | None = column(
        Kind.RATE,
        "A bought subsystem's PFH, as its maker declares it",
        maximum=1.0,
        loose_aliases="PFHd",
    )
    pl: str = column(
        Kind.CHOICE,
        "The PL that the maker declares; it caps the subsystem's",
        loose_aliases="performance level; declared PL",
        **_PL,
    )
    sil_cl: int | None = column(
        Kind.SIL,
        "The SIL claim limit that the maker declares; it caps the subsystem's",
        low_is_cautious=True,
        loose_aliases="SIL; SIL claim limit; maximum SIL; max SIL",
    )
    basic_architecture: str = column(
        Kind.CHOICE,
        "The subsystem's IEC 62061 architecture, in place of a category",
        choices=ARCHITECTURES,
        synonyms={name: f"architecture {name}; type {name}" for name in ARCHITECTURES},
        loose_aliases="architecture; Architektur",
    )
    lambda_de: float | None = column(
        Kind.RATE,
        "The element's dangerous failure rate, in place of mttfd",
        minimum=1e-15,
        maximum=1.0,
        loose_aliases="lambda D; dangerous failure rate",
    )
    sff: float | None = column(
        Kind.SHARE,
        "Safe failure fraction, in IEC 62061; blank is the coverage that is credited",
        low_is_cautious=True,
        loose_aliases="safe failure fraction",
    )
    ccf_beta: float | None = column(
        Kind.SHARE,
        "Common-cause factor of architectures B and D",
        loose_aliases="beta; beta factor; common cause factor",
    )
    proof_interval: float | None = column(
        Kind.INTERVAL,
        "T1 of architectures B and D; blank is the mission time",
        loose_aliases="T1; proof test interval; test interval",
    )
    diagnostic_interval: float | None = column(
        Kind.DURATION,
        "T2 of architecture D; blank is T1",
        loose_aliases="T2; diagnostic test interval",
    )


@dataclass(frozen=True, kw_only=True)
class AnnexCell(Record):
    """A cell of the user's own copy of ISO 13849-1 table K.1."""

    table = "annex_k"
    table_aliases = split_names(
        "table K; ISO 13849 annex K; ISO 13849-1 annex K; ISO 13849 table K; Anhang K; Tabelle K"
    )
    identity = ("category", "dc_avg", "mttfd")
    unique = True
    only_by_name = True

    category: str = column(Kind.CHOICE, "The category", required=True, **_CATEGORY)
    dc_avg: float | None = column(
        Kind.SHARE,
        "The lower edge of the column's DCavg band; blank in categories B and 1",
        aliases="DC",
    )
    mttfd: float | None = column(Kind.NUMBER, "Each channel's MTTFd", required=True, **_MTTFD)
    pfh: float | None = column(
        Kind.RATE, "The cell's PFH", required=True, positive=True, maximum=1.0, aliases="PFHd"
    )
    pl: str = column(Kind.CHOICE, "The cell's PL; blank is the band of its PFH", **_PL)


@dataclass(frozen=True, kw_only=True)
class MachineDevice(Record):
    """A use case of a device in a maker's library."""

    table = "machine_library"
    identity = ("device_id",)
    only_by_name = True

    device_id: str = column(Kind.ID, "The name that a part gives the use case by", required=True)
    maker: str = column(Kind.TEXT, "Who makes the device")
    part_number: str = column(Kind.ID, "The maker's part number")
    revision: str = column(Kind.TEXT, "The revisions that the figures hold for")
    device_name: str = column(Kind.TEXT, "The maker's name for the device")
    description: str = column(Kind.TEXT, "What the device is")
    device_group: str = column(Kind.TEXT, "The maker's product group")
    use_case: str = column(Kind.TEXT, "How the device must be used for the figures to hold")
    device_role: str = column(Kind.TEXT, "input, logic or output")
    device_type: int | None = column(
        Kind.INTEGER,
        "VDMA 66413 type: 1 rated, 2 fails with time, 3 wears, 4 rated with faults excluded",
        minimum=1.0,
        maximum=4.0,
    )
    category: str = column(Kind.CHOICE, "The ISO 13849-1 category that is declared", **_CATEGORY)
    pl: str = column(Kind.CHOICE, "The PL that is declared", **_PL)
    sil_cl: int | None = column(Kind.SIL, "The SIL claim limit that is declared")
    pfh: float | None = column(Kind.RATE, "The PFH that is declared", maximum=1.0, aliases="PFHd")
    mttfd: float | None = column(Kind.NUMBER, "Mean time to dangerous failure", **_MTTFD)
    b10d: float | None = column(
        Kind.NUMBER, "Operations until a tenth have failed dangerously", **_CYCLES
    )
    service_life: float | None = column(
        Kind.NUMBER, "The mission time or proof-test interval that the figures hold for", **_MTTFD
    )
    archived: bool | None = column(Kind.FLAG, "Whether the maker has retired the device")
    problem: str = column(Kind.TEXT, "Why the use case cannot be used, if it cannot")


MACHINE_RECORD_TYPES: tuple[type[Record], ...] = (
    MachineFunction,
    MachinePart,
    AnnexCell,
    MachineDevice,
)
