"""The tables of a hazard study, and the criteria that turn it into a target."""

from dataclasses import dataclass

from siltools.model.fields import Kind, Record, column, split_names
from siltools.model.quantities import Quantity, Rating
from siltools.model.tables.register import FUNCTION_TYPE_HEADERS, SIF_HEADERS

_SCENARIO_HEADERS = (
    "scenario; scenario no; scenario number; scenario ref; HAZOP case; ID HAZOP case; "
    "HAZOP ID; HAZOP ref; LOPA ID; LOPA no; LOPA ref; Szenario; escenario"
)
_SEVERITY_HEADERS = (
    "consequence severity; consq severity; consq severtiy; severity before safeguards; "
    "S before safeguards; severity class; severity level; Schwere; Schadensausmaß; gravité; "
    "severidad; gravedad"
)
_LIKELIHOOD_HEADERS = (
    "likelihood before safeguards; L before safeguards; event likelihood; probability; "
    "Wahrscheinlichkeit; Eintrittswahrscheinlichkeit; vraisemblance; probabilité; "
    "probabilidad"
)
_TMEL_HEADERS = (
    "TMEL; target TMEL; target mitigated event likelihood; tolerable risk; "
    "tolerable risk frequency; target frequency; risk tolerance criteria; risk target; TEF; "
    "tolerierbare Häufigkeit; fréquence tolérable; fréquence cible; frecuencia tolerable; "
    "maximum tolerable frequency; maximum tolerable risk; tolerable event frequency; TRF; RTC; "
    "target event frequency; target likelihood; tolerable likelihood; risk criteria; "
    "risk tolerance; tolerable risk criteria; Zielhäufigkeit; Grenzrisiko"
)
_CATEGORY_HEADERS = (
    "risk category; consequence type; impact type; receptor; Kategorie; catégorie; categoría"
)
CATEGORIES = {
    "safety": "S; people; personnel; health and safety; Sicherheit; Personen; sécurité; seguridad; "
    "SAF; H&S; health & safety; safety and health; personnel safety; Personenschaden; personnes; "
    "personas",
    "environment": "E; env; environmental; Umwelt; environnement; medio ambiente; ambiental; "
    "Umweltschaden",
    "asset": "A; assets; financial; economic; commercial; property; Sachschaden; biens; activos; "
    "FIN; asset damage; property damage",
    "reputation": "image; Ruf; réputation; reputación; REP",
    "production": "production loss; loss of production; business interruption; Produktionsausfall",
}


@dataclass(frozen=True, kw_only=True)
class Scenario(Record):
    """A row of the HAZOP or LOPA: one cause and its consequence."""

    table = "hazop"
    table_aliases = split_names(
        "LOPA; PHA; scenarios; HAZOP worksheet; LOPA worksheet; PHA worksheet; PAAG; "
        "Szenarien; escenarios"
    )
    needs_one_of = (
        "cause",
        "deviation",
        "initiating_frequency",
        "demand_rate",
        "sif_id",
        "scenario_id",
    )
    identity = ("scenario_id",)
    unique = True

    scenario_id: str = column(
        Kind.ID,
        "The row's name, as layers give it; made from the row's content where blank",
        aliases=_SCENARIO_HEADERS,
        loose_aliases="ID; ref; reference; index; no; Nr; item; case; row ID; lfd Nr; "
        "hazard ID; hazard no; hazard ref",
    )
    sif_id: tuple[str, ...] = column(
        Kind.ID_LIST,
        "The SIFs that guard it: none, one or several",
        aliases=f"{SIF_HEADERS}; SIFs; SIF IDs",
        loose_aliases="safety function; trip function; protective function; trip tag",
    )
    node: str = column(
        Kind.TEXT,
        "The part of the plant under study",
        aliases="HAZOP node; node reference; node description; node name; study node; "
        "Knoten; nœud; nodo",
        repeats=True,
    )
    deviation: str = column(
        Kind.TEXT,
        "The departure from the design intent",
        aliases="deviations; process deviation; Abweichung; déviation; dérive; desviación; desvio",
        repeats=True,
    )
    cause: str = column(
        Kind.TEXT,
        "The initiating event",
        aliases="causes; possible cause; possible causes; initiating event; "
        "initiating cause; threat; threats; Ursache; Ursachen; mögliche Ursachen; "
        "auslösendes Ereignis; causes possibles; événement initiateur; causa; "
        "causas; evento iniciador",
    )
    cause_tag: str = column(
        Kind.ID,
        "Tag of the equipment whose failure is the cause",
        aliases="initiating event tag; IE tag",
    )
    cause_kind: str = column(
        Kind.ID,
        "bpcs where the cause is a control loop's failure",
        aliases="cause type; initiating event type; IE type",
        synonyms={
            "bpcs": "DCS; PCS; control loop; control system; "
            "basic process control system; control valve; controller; "
            "control failure; loop failure; PLS; Regelkreis; Regelung; "
            "régulation; lazo de control",
        },
    )
    consequence: str = column(
        Kind.TEXT,
        "What happens if nothing stops it",
        aliases="consequences; possible consequences; consequence description; "
        "impact event; hazardous event; Auswirkung; Auswirkungen; Folge; Folgen; "
        "Konsequenz; Konsequenzen; consecuencia; consecuencias; mögliche Auswirkungen; "
        "événement redouté; hazard consequence",
        loose_aliases="effect; effects; impact; effet; efecto; hazard",
    )
    safeguards: str = column(
        Kind.TEXT,
        "Safeguards in words; only layers earn credit",
        aliases="safeguard; safeguard/protection; existing safeguards; existing controls; "
        "barrier; barriers; mitigation; mitigations; protections; Schutzmaßnahme; "
        "Schutzmaßnahmen; Gegenmaßnahmen; vorhandene Maßnahmen; barrières; "
        "sécurités existantes; salvaguarda; salvaguardas; existing barriers; control measures; "
        "existing protection; protective measures; mesures de sécurité; protecciones; "
        "Sicherheitsmaßnahmen; vorhandene Schutzmaßnahmen; salvaguardas existentes; "
        "barrières de sécurité; barrières de sécurité existantes; moyens de protection; "
        "barrières existantes",
        loose_aliases="protection; controls",
    )
    category: str = column(
        Kind.ID,
        "safety, environment, asset or any other; blank is safety",
        aliases=_CATEGORY_HEADERS,
        loose_aliases="cat",
        synonyms=CATEGORIES,
    )
    severity: Rating | None = column(
        Kind.RATING,
        "Consequence class C, expected fatalities, or the site's code",
        uncertain=True,
        aliases=f"{_SEVERITY_HEADERS}; consequence class; consequence category",
        loose_aliases="S; C; sev; G",
    )
    exposure: Rating | None = column(
        Kind.RATING,
        "Occupancy class F, or the share of time that people are there",
        uncertain=True,
        aliases="occupancy; frequency of presence; frequency of exposure; "
        "Aufenthaltsdauer; exposition; exposición; ocupación",
    )
    avoidance: Rating | None = column(
        Kind.RATING,
        "Avoidance class P",
        uncertain=True,
        aliases="possibility of avoiding; possibility of avoidance; "
        "probability of avoiding; Gefahrenabwendung; évitement; evitación",
    )
    demand_rate: Rating | None = column(
        Kind.RATING,
        "Demand class W, or demands a year",
        unit="1/yr",
        uncertain=True,
        aliases="demand class; Anforderungsrate; taux de sollicitation; tasa de demanda",
        loose_aliases="W; demand",
    )
    likelihood: Rating | None = column(
        Kind.RATING,
        "The site's likelihood code, for the matrix",
        aliases=_LIKELIHOOD_HEADERS,
        loose_aliases="L",
    )
    initiating_frequency: Quantity | None = column(
        Kind.FREQUENCY,
        "Frequency of the cause",
        uncertain=True,
        aliases="initiating event frequency; IE frequency; IE freq; IEF; "
        "initiating event freq; initiating cause frequency; cause frequency; "
        "initiating likelihood; cause likelihood; initiating cause likelihood; ICL; "
        "initiation likelihood; initiating event likelihood; Eintrittshäufigkeit; "
        "frequency; freq; Häufigkeit; fréquence; frecuencia",
    )
    enabling: Quantity | None = column(
        Kind.PROBABILITY,
        "Probability of the enabling condition",
        uncertain=True,
        aliases="enabling probability; enabling condition probability; "
        "enabling event probability; EE probability; EE prob; enabling factor; "
        "enabling condition; enabling conditions; enabling event; "
        "enabling event or condition; condición habilitadora",
    )
    modifiers: Quantity | None = column(
        Kind.PROBABILITY,
        "Product of the conditional modifiers",
        uncertain=True,
        aliases="conditional modifiers; conditional modifier; modifier; "
        "conditional modifier probability; CM probability; CM prob; CM-S prob; "
        "frequency modifiers; modifying factors; conditional probabilities; modificadores",
        loose_aliases="CM",
    )
    tolerable_frequency: Quantity | None = column(
        Kind.FREQUENCY,
        "Tolerable frequency of the consequence",
        uncertain=True,
        positive=True,
        aliases=_TMEL_HEADERS,
        low_is_cautious=True,
        limit=True,
    )
    stated_rrf: float | None = column(
        Kind.NUMBER,
        "The file's own required RRF; compared with ours, never used",
        aliases="required RRF; RRF required; RRF target; target RRF; RRF requerido; "
        "RRF requis; required risk reduction; risk reduction factor; RRF; "
        "risk gap",
    )
    stated_pfd: float | None = column(
        Kind.NUMBER,
        "The file's own required PFD; compared with ours, never used",
        aliases="required PFD; PFD required; required SIF PFD; required PFDavg; "
        "PFD target; target PFD",
    )
    stated_sil: int | None = column(
        Kind.SIL,
        "The file's own required SIL; compared with ours, never used",
        aliases="required SIL; SIL required; target SIL; SIL target; assigned SIL; "
        "SIL cible; SIL requis; SIL requerido; SIL",
    )


@dataclass(frozen=True, kw_only=True)
class Layer(Record):
    """An independent protection layer of a scenario, other than the SIF."""

    table = "layers"
    table_aliases = split_names(
        "IPL; IPLs; IPL register; IPL list; barrier register; protection layers; "
        "Schutzebenen; capas"
    )
    identity = ("scenario_id", "tag", "layer")

    scenario_id: str = column(
        Kind.ID,
        "The scenario that it protects against",
        required=True,
        aliases=_SCENARIO_HEADERS,
        loose_aliases="ID; ref; case; applies to; applies to case; applies to scenario; "
        "hazard ID; hazard no; hazard ref",
    )
    layer: str = column(
        Kind.TEXT,
        "What the layer is",
        aliases="IPL; protection layer; IPL description; IPL name; safeguard; Schutzebene; "
        "barrier; barrière; capa",
        loose_aliases="description; name",
    )
    kind: str = column(
        Kind.CHOICE,
        "Its kind, which limits its credit",
        choices=("bpcs", "alarm", "relief", "sif", "other"),
        aliases="IPL type; layer type; barrier type; safeguard type",
        loose_aliases="type; Art; Typ; tipo",
        synonyms={
            "bpcs": "DCS; PCS; control loop; control; control system; "
            "basic process control system; process control; PLS; Regelung; "
            "régulation",
            "alarm": "alarms; operator; operator response; operator action; human; alarme; alarma",
            "relief": "PSV; PRV; PRD; SRV; relief valve; relief device; safety valve; "
            "rupture disc; rupture disk; bursting disc; Sicherheitsventil; "
            "Berstscheibe; soupape; válvula de seguridad; alivio",
            "sif": "SIS; IPF; safety instrumented function",
            "other": "dike; dyke; bund; passive; mechanical; check valve; procedure; "
            "design; mitigation; sonstige; autre; otro",
        },
    )
    tag: str = column(
        Kind.ID,
        "Its tag, or the id of a SIF to credit; layers of one tag count once",
        aliases="IPL tag; tag no",
    )
    pfd: Quantity | None = column(
        Kind.PROBABILITY,
        "Its probability of failure on demand",
        required=True,
        uncertain=True,
        positive=True,
        aliases="IPL PFD; layer PFD; PFDavg; probability of failure on demand",
    )
    justification: str = column(
        Kind.TEXT,
        "Why an alarm earns more than a factor of ten",
        loose_aliases="rationale; Begründung; justificación",
    )


@dataclass(frozen=True, kw_only=True)
class MinimumSil(Record):
    """The least SIL for a kind of function."""

    table = "minimum_sil"
    table_aliases = split_names("min SIL; Mindest-SIL")
    identity = ("function_type",)
    unique = True

    function_type: str = column(
        Kind.ID,
        "Kind of function, as sifs give it",
        required=True,
        aliases=FUNCTION_TYPE_HEADERS,
        loose_aliases="function; type",
    )
    sil: int | None = column(
        Kind.SIL,
        "The least SIL",
        required=True,
        aliases="minimum SIL; min SIL; Mindest-SIL; SIL minimum; SIL mínimo",
        loose_aliases="required SIL",
    )
    source: str = column(
        Kind.TEXT,
        "Where the requirement comes from",
        loose_aliases="data source; reference; Quelle; Datenquelle; fuente; origine",
    )


@dataclass(frozen=True, kw_only=True)
class Tolerable(Record):
    """The tolerable frequency of a severity, for scenarios that state none."""

    table = "tolerable"
    table_aliases = split_names("TMEL; tolerable frequency; tolerable frequencies")
    identity = ("category", "severity")
    unique = True

    category: str = column(
        Kind.ID,
        "The category it holds for; blank is any",
        aliases=_CATEGORY_HEADERS,
        synonyms=CATEGORIES,
    )
    severity: str = column(
        Kind.ID,
        "Severity class or code",
        required=True,
        aliases=_SEVERITY_HEADERS,
        loose_aliases="S; code; class",
    )
    frequency: Quantity | None = column(
        Kind.FREQUENCY,
        "Tolerable frequency",
        required=True,
        uncertain=True,
        positive=True,
        aliases=f"tolerable frequency; {_TMEL_HEADERS}",
        loose_aliases="Häufigkeit; fréquence; frecuencia",
        low_is_cautious=True,
        limit=True,
    )


@dataclass(frozen=True, kw_only=True)
class MatrixCell(Record):
    """One cell of the site's risk matrix."""

    table = "risk_matrix"
    table_aliases = split_names("SIL matrix; Risikomatrix; matrice de risque; matriz de riesgo")
    identity = ("severity", "likelihood")
    unique = True

    severity: str = column(
        Kind.ID,
        "Severity code",
        required=True,
        aliases=_SEVERITY_HEADERS,
        loose_aliases="S; consequence",
    )
    likelihood: str = column(
        Kind.ID,
        "Likelihood code",
        required=True,
        aliases=_LIKELIHOOD_HEADERS,
        loose_aliases="L; frequency",
    )
    sil: int | None = column(
        Kind.SIL,
        "The SIL that the cell calls for",
        required=True,
        aliases="required SIL; target SIL",
    )
