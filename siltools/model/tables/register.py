"""The SIF register."""

from dataclasses import dataclass

from siltools.model.bands import DemandMode
from siltools.model.fields import Kind, Record, column, seconds, split_names, wording

SIF_HEADERS = (
    "SIF; SIF no; SIF number; SIF tag; SIF ref; SIF name; SIS tag; SIS ID; interlock tag; "
    "interlock; safety function ID; SIF Nr; Sicherheitsfunktion; PLT-Sicherheitsfunktion; FIS; "
    "PLT-Schutzeinrichtung; PLT-Sicherheitseinrichtung; PLT-Stelle; Schutzfunktion; "
    "PLT-Nr; SIF reference; SIF identifier; safety instrumented function; IPF; IPF no; IPF tag; "
    "fonction instrumentée de sécurité; función instrumentada; "
    "función instrumentada de seguridad"
)
FUNCTION_TYPE_HEADERS = (
    "type of function; SIF type; Funktionstyp; type de fonction; tipo de función"
)


@dataclass(frozen=True, kw_only=True)
class Sif(Record):
    """A safety instrumented function."""

    table = "sifs"
    table_aliases = split_names(
        "SIF; SIF register; SIF list; SIF-Liste; safety functions; Sicherheitsfunktionen"
    )
    identity = ("sif_id",)
    unique = True

    sif_id: str = column(
        Kind.ID,
        "The SIF's name",
        required=True,
        aliases=SIF_HEADERS,
        loose_aliases="ID; tag; tag no; function ID; loop; loop no; loop tag; ref; no; Nr",
    )
    description: str = wording(
        "What the SIF does",
        aliases="SIF description; function description; Beschreibung; Bezeichnung; "
        "descripción; désignation; libellé",
        loose_aliases="safety function; function; service; name; title",
    )
    area: str = wording(
        "Plant area or unit",
        aliases="plant area; Bereich; Anlage; zone; unité; unidad",
        loose_aliases="unit; plant; system; location",
    )
    demand_mode: str = column(
        Kind.CHOICE,
        "Mode of operation; blank is low",
        choices=tuple(map(str, DemandMode)),
        aliases="mode of operation; operating mode; Betriebsart; mode de sollicitation; "
        "modo de demanda",
        loose_aliases="mode; demand; demand type",
        synonyms={
            "low": "low demand; LD; niedrig; niedrige Anforderungsrate; faible; "
            "faible sollicitation; baja; baja demanda",
            "high": "high demand; HD; hoch; hohe Anforderungsrate; forte; élevée; "
            "alta; alta demanda",
            "continuous": "continuous demand; kontinuierlich; continu; continue; continuo; "
            "continua",
        },
    )
    function_type: str = column(
        Kind.ID, "Kind of function, looked up in minimum_sil", aliases=FUNCTION_TYPE_HEADERS
    )
    target_sil: int | None = column(
        Kind.SIL,
        "Assigned target SIL",
        aliases="SIL target; required SIL; SIL required; assigned SIL; selected SIL; "
        "SIL requirement; Ziel-SIL; Soll-SIL; geforderter SIL; erforderlicher SIL; "
        "SIL cible; SIL requis; SIL objetivo; SIL requerido; "
        "final SIL; LOPA SIL; risk graph SIL; min SIL; minimum SIL; allocated SIL; "
        "required SIL level; target SIL level; SIL class; SIL classification; "
        "SIL-Anforderung; safety SIL; safety IL; SIL; SIL level; environmental SIL; "
        "environmental IL; environment SIL; environment IL; environmental integrity level; EIL; "
        "target EIL; required EIL; asset SIL; asset IL; asset integrity level; AIL; "
        "commercial SIL; commercial IL; CIL; financial SIL; financial IL",
        limit=True,
    )
    target_pfd: float | None = column(
        Kind.PROBABILITY,
        "Assigned target PFDavg",
        positive=True,
        aliases="PFD target; target PFDavg; PFDavg target; required PFD; PFD required; "
        "required PFDavg; required SIF PFD; Ziel-PFD; PFD cible; PFD objetivo",
        low_is_cautious=True,
        limit=True,
    )
    target_rrf: float | None = column(
        Kind.NUMBER,
        "Assigned target risk reduction factor",
        minimum=1.0,
        aliases="RRF target; required RRF; RRF required; required risk reduction; "
        "RRF requerido; RRF requis; RRF cible; risk reduction factor; RRF; "
        "risk gap",
        limit=True,
    )
    target_pfh: float | None = column(
        Kind.RATE,
        "Assigned target PFH",
        positive=True,
        aliases="PFH target; required PFH; PFH required",
        low_is_cautious=True,
        limit=True,
    )
    justification: str = column(
        Kind.TEXT,
        "Why the assigned target alone counts",
        loose_aliases="rationale; Begründung; justificación",
    )
    disputed: bool | None = column(Kind.FLAG, "Whether the team disagrees on the target")
    mission_time: float | None = column(
        Kind.INTERVAL,
        "Time until overhaul or replacement",
        aliases="lifetime; useful life; service life; overhaul interval; Gebrauchsdauer; "
        "Einsatzdauer; durée de mission; durée de vie; tiempo de misión; "
        "vida útil; SIF life; SIF lifetime; plant life; plant lifetime; design life; "
        "plant design life",
        loose_aliases="TM; LT",
    )
    max_str: float | None = column(
        Kind.FREQUENCY,
        "Highest acceptable spurious trip rate",
        aliases="max spurious trip rate; maximum spurious trip rate; target STR; STR target",
        low_is_cautious=True,
        limit=True,
    )
    startup_cost: float | None = column(Kind.NUMBER, "Cost of the first start-up")
    trip_loss: float | None = column(Kind.NUMBER, "Production lost in an hour of a trip")
    trip_downtime: float | None = column(Kind.DURATION, "Time that a trip stops the plant for")
    hazard_cost: float | None = column(Kind.NUMBER, "Cost of one hazardous event")
    demand_frequency: float | None = column(
        Kind.FREQUENCY,
        "Demands on the SIF",
        aliases="demand rate; expected demand rate; estimated demand rate; Anforderungsrate",
    )
    stated_pfd: float | None = column(
        Kind.PROBABILITY,
        "The file's own PFDavg; compared with ours, never used",
        aliases="calculated PFD; calculated PFDavg; achieved PFD; achieved PFDavg; "
        "PFD achieved; PFD calculated; total PFD; total PFDavg; SIF PFD; SIF PFDavg; PFDavg; PFD",
    )
    stated_rrf: float | None = column(
        Kind.NUMBER,
        "The file's own achieved RRF; compared with ours, never used",
        aliases="achieved RRF; RRF achieved; calculated RRF",
    )
    stated_sil: int | None = column(
        Kind.SIL,
        "The file's own achieved SIL; compared with ours, never used",
        aliases="achieved SIL; SIL achieved; calculated SIL; verified SIL; erreichter SIL; "
        "SIL atteint; SIL alcanzado",
    )
    process_safety_time: float | None = seconds(
        "Time from the trip point to the hazardous event, if the SIF does not act",
        "process safety time PST; Prozesssicherheitszeit; Fehlertoleranzzeit; "
        "temps de sécurité du procédé; tiempo de seguridad del proceso",
        low_is_cautious=True,
    )
    response_time: float | None = seconds(
        "Longest time that the SIF may take to act",
        "required response time; max response time; maximum response time; "
        "allowed response time; allowable response time; maximum allowable response time; "
        "response time requirement; response time limit; target response time; "
        "SIF response time; required SIF response time; max SIF response time; "
        "overall response time; total response time; Reaktionszeit; temps de réponse; "
        "tiempo de respuesta",
        low_is_cautious=True,
    )
    trip_point: str = wording(
        "What is measured, its range, and where the SIF trips",
        "trip setting; trip setpoint; trip limit; setpoint; set point; Grenzwert; "
        "Schaltpunkt; seuil de déclenchement; punto de disparo",
    )
    trip_action: str = wording(
        "What the outputs do, and what counts as success",
        "output action; executive action; SIF action; action on trip",
    )
    safe_state: str = wording(
        "The state that the SIF brings the process to",
        "process safe state; sicherer Zustand; état sûr; estado seguro",
    )
    hazardous_combinations: str = wording(
        "Safe states or outputs that are hazardous when they come together",
        "dangerous combinations",
    )
    demand_sources: str = wording(
        "What calls on the SIF, beside the causes of its scenarios", "sources of demand"
    )
    plant_modes: str = wording("The modes of the plant, normal and abnormal, in which it must work")
    test_procedure: str = wording("How it is proof tested", "proof test procedure")
    manual_shutdown: str = wording("How an operator trips it by hand", "manual trip")
    trip_principle: str = wording(
        "Whether it energises or de-energises to trip",
        "energise or de-energise to trip; energize or de-energize to trip; "
        "energise/de-energise; energize/de-energize; de-energise to trip; de-energize to trip; "
        "ETT/DTT; DTT/ETT",
    )
    reset: str = wording(
        "How it is reset after a trip", "reset requirements; reset type; Rückstellung; réarmement"
    )
    start_up: str = wording("How it is started up and restarted", "start-up requirements; restart")
    bypass_rules: str = wording(
        "When and how it may be bypassed", "bypass requirements; override requirements"
    )
    fault_response: str = wording(
        "Its failure modes, and what happens when a fault is detected",
        "response to faults; action on fault; fault reaction",
    )
    interfaces: str = wording("What it exchanges with the control system and the operators")
    application_program: str = wording("What its application program must do")
    environmental_conditions: str = wording(
        "The extremes that it must work in", "environmental extremes; environmental requirements"
    )
    survivability: str = wording("How long it must work in a major accident, such as a fire")

    @property
    def mode(self) -> DemandMode:
        return DemandMode(self.demand_mode or DemandMode.LOW)
