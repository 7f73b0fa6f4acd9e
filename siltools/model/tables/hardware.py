"""The tables that describe a SIF's hardware."""

from dataclasses import dataclass
from datetime import datetime

from siltools.model.fields import Kind, Record, column, seconds, split_names
from siltools.model.quantities import Quantity
from siltools.model.tables.register import SIF_HEADERS
from siltools.model.voting import Voting

_PTC_HEADERS = (
    "proof test coverage; test coverage; Cpt; proof test effectiveness; Prüftiefe; "
    "test effectiveness; proof test efficiency; test efficiency; "
    "Prüfabdeckung; Testabdeckung; couverture de test; taux de couverture du test; "
    "cobertura de prueba"
)
_RESPONSE_HEADERS = (
    "closing time; closure time; stroke time; stroking time; Reaktionszeit; Ansprechzeit; "
    "max closing time; maximum closing time; max stroke time; maximum stroke time; "
    "Schließzeit; Stellzeit; temps de réponse; tiempo de respuesta"
)


@dataclass(frozen=True, kw_only=True)
class Device(Record):
    """A kind of device and its reliability data."""

    table = "devices"
    table_aliases = split_names(
        "device; handbook; failure rates; failure data; reliability data; rates; Geräte; "
        "Ausfallraten; appareils; dispositivos"
    )
    needs_one_of = ("lambda_du", "lambda_d", "pfd")
    identity = ("device_id",)
    unique = True

    device_id: str = column(
        Kind.ID,
        "The device's name, as elements give it",
        required=True,
        aliases="device; device name; device tag; Gerät; Geräte-ID; appareil; dispositif; "
        "dispositivo",
        loose_aliases="ID; model; component; equipment; element; name; item; part; tag; "
        "Komponente; composant; componente; equipo; équipement; Modell; modèle; modelo; product; "
        "equipment type; component type; equipment item; instrument; type; Typ; tipo",
    )
    description: str = column(
        Kind.TEXT,
        "What the device is",
        loose_aliases="device description; Beschreibung; Bezeichnung; descripción; désignation; "
        "libellé",
    )
    source: str = column(
        Kind.TEXT,
        "Where its rates come from",
        loose_aliases="data source; failure data source; failure rate source; source of data; "
        "reference; Quelle; Datenquelle; fuente; origine",
    )
    lambda_du: Quantity | None = column(
        Kind.RATE,
        "Dangerous undetected failure rate; needed unless lambda_d and dc are given",
        uncertain=True,
        aliases="DU; DU rate; DU failure rate; LDU; dangerous undetected; "
        "dangerous undetected failure rate; dangerous undetected rate; "
        "failure rate DU; Ausfallrate DU; gefährlich unerkannt; "
        "fail dangerous undetected; lambda DU without PST; lambda DU without PVST; "
        "lambda DU no PST; lambda DU ohne PST; gefährliche unerkannte Ausfälle; "
        "taux de défaillance dangereuse non détectée; défaillances dangereuses non détectées; "
        "tasa de fallos peligrosos no detectados; tasa de fallas peligrosas no detectadas; "
        "fallos peligrosos no detectados",
    )
    lambda_d: Quantity | None = column(
        Kind.RATE,
        "Dangerous failure rate",
        uncertain=True,
        aliases="lambda dangerous; dangerous failure rate; gefährliche Ausfallrate",
    )
    dc: Quantity | None = column(
        Kind.SHARE,
        "Diagnostic coverage: the detected share of lambda_d",
        uncertain=True,
        aliases="diagnostic coverage; DCd; Diagnosedeckungsgrad; couverture de diagnostic; "
        "cobertura de diagnóstico",
        low_is_cautious=True,
    )
    lambda_dd: Quantity | None = column(
        Kind.RATE,
        "Dangerous detected failure rate",
        uncertain=True,
        aliases="DD; DD rate; DD failure rate; LDD; dangerous detected; "
        "dangerous detected failure rate; failure rate DD; fail dangerous detected; "
        "taux de défaillance dangereuse détectée; tasa de fallos peligrosos detectados",
    )
    lambda_su: Quantity | None = column(
        Kind.RATE,
        "Safe undetected failure rate",
        uncertain=True,
        aliases="SU; SU rate; LSU; safe undetected; safe undetected failure rate; "
        "fail safe undetected",
        low_is_cautious=True,
    )
    lambda_sd: Quantity | None = column(
        Kind.RATE,
        "Safe detected failure rate",
        uncertain=True,
        aliases="SD rate; LSD; safe detected; safe detected failure rate; fail safe detected",
        loose_aliases="SD",
        low_is_cautious=True,
    )
    error_factor: float | None = column(
        Kind.NUMBER,
        "95th percentile over median; makes lambda_du the median of a lognormal",
        minimum=1.0,
        aliases="EF; Fehlerfaktor; facteur d'erreur; factor de error",
    )
    ptc: Quantity | None = column(
        Kind.SHARE,
        "Proof-test coverage, where an element states none",
        uncertain=True,
        aliases=_PTC_HEADERS,
        low_is_cautious=True,
    )
    p_tif: Quantity | None = column(
        Kind.PROBABILITY,
        "Probability of a test-independent failure",
        uncertain=True,
        aliases="TIF; test independent failure probability",
    )
    pfd: float | None = column(
        Kind.PROBABILITY,
        "The PFDavg that its maker declares; used only where the device has no rate",
    )
    device_type: str = column(
        Kind.CHOICE,
        "IEC 61508-2 type; blank is B",
        choices=("A", "B"),
        aliases="type A/B; element type; IEC 61508 type; Gerätetyp",
        synonyms={
            "A": "type A; Typ A; tipo A",
            "B": "type B; Typ B; tipo B",
        },
    )
    hft: int | None = column(
        Kind.INTEGER,
        "Fault tolerance inside the device",
        maximum=4.0,
        aliases="hardware fault tolerance; fault tolerance; Hardwarefehlertoleranz",
        low_is_cautious=True,
    )
    systematic_capability: int | None = column(
        Kind.SIL,
        "The highest SIL it may be used for",
        aliases="SC; SIL capability; systematische Eignung; capacité systématique; "
        "capacidad sistemática; max SIL",
        low_is_cautious=True,
    )
    useful_life: float | None = column(
        Kind.INTERVAL,
        "How long its rate holds; an item that is older is to be replaced",
        aliases="useful lifetime; service life; Gebrauchsdauer; durée de vie utile; vida útil",
    )
    purchase_cost: float | None = column(
        Kind.NUMBER,
        "Purchase cost of a unit",
        loose_aliases="price; unit cost; Preis; prix; precio",
    )
    design_cost: float | None = column(Kind.NUMBER, "Design cost of a unit")
    install_cost: float | None = column(
        Kind.NUMBER, "Installation cost of a unit", aliases="installation cost"
    )
    consumption_cost: float | None = column(Kind.NUMBER, "Consumption cost of a unit, a year")
    maintenance_cost: float | None = column(Kind.NUMBER, "Maintenance cost of a unit, a year")
    test_cost: float | None = column(Kind.NUMBER, "Cost of one proof test of a unit")
    repair_cost: float | None = column(Kind.NUMBER, "Cost of an hour of repair")
    spares_cost: float | None = column(Kind.NUMBER, "Cost of a unit's spares, a trip")
    response_time: float | None = seconds(
        "Time that it takes to act, where an element states none", _RESPONSE_HEADERS
    )

    rival_rate: float | None = None
    """A higher lambda_du [1/h] that its field records or its handbook give alone."""
    logged: tuple[int, float] | None = None
    """Where lambda_du is learnt from the log of tests: its failures, and the handbook's rate."""


@dataclass(frozen=True, kw_only=True)
class ElementRow(Record):
    """A device in its place in a SIF, and how it is tested."""

    table = "elements"
    table_aliases = split_names("element; SIF elements; Elemente; elementos")
    identity = ("sif_id", "subsystem", "group", "channel", "tag", "device_id")

    sif_id: str = column(
        Kind.ID,
        "The SIF that the element belongs to",
        required=True,
        aliases=SIF_HEADERS,
        loose_aliases="loop; loop no; loop tag; safety loop",
    )
    subsystem: str = column(
        Kind.ID,
        "Sensor, logic, final element or any name; subsystems are in series",
        required=True,
        aliases="Teilsystem; sous-système; subsistema",
        loose_aliases="part; role",
    )
    group: str = column(
        Kind.ID, "A voted group within the subsystem", aliases="voting group; Gruppe; groupe; grupo"
    )
    voting: Voting | None = column(
        Kind.VOTING,
        "How the group votes its channels; blank is 1oo1",
        aliases="architecture; MooN; vote; voting logic; voting architecture; Architektur; "
        "Auswahl; arquitectura; votación",
        loose_aliases="configuration; redundancy",
    )
    group_voting: Voting | None = column(
        Kind.VOTING, "How the subsystem votes its groups; blank puts them in series"
    )
    group_beta: Quantity | None = column(
        Kind.SHARE, "Common-cause factor between voted groups", uncertain=True
    )
    channel: str = column(
        Kind.ID,
        "1, 2, ... or all; rows of one channel are in series",
        aliases="Kanal; canal; voie",
        loose_aliases="leg",
    )
    tag: str = column(
        Kind.ID,
        "The instrument's tag",
        aliases="tag no; tag number; instrument tag; Messstelle; repère; etiqueta",
    )
    device_id: str = column(
        Kind.ID,
        "The device, from the devices table",
        required=True,
        aliases="device; device name; Gerät; Geräte-ID; appareil; dispositif; dispositivo",
        loose_aliases="model; device type; component; equipment; element; Komponente; composant; "
        "componente; equipo",
    )
    test_interval: float | None = column(
        Kind.INTERVAL,
        "Proof-test interval",
        required=True,
        aliases="proof test interval; PTI; TI; T1; proof test period; test period; "
        "proof test frequency; test frequency; Prüfintervall; Testintervall; "
        "période de test; période de test Ti; intervalle de test; "
        "intervalo de prueba; intervalo de pruebas; Wiederholungsprüfung; Prüfzyklus; Prüffrist; "
        "proof test interval T1; test interval T1; test interval TI; Tproof; "
        "full stroke test interval; FST interval; tested every; proof tested every; test every",
        loose_aliases="proof test; interval; tau",
    )
    ptc: Quantity | None = column(
        Kind.SHARE,
        "Proof-test coverage; blank takes the device's, else 100%",
        uncertain=True,
        aliases=_PTC_HEADERS,
        low_is_cautious=True,
    )
    partial_interval: float | None = column(
        Kind.INTERVAL,
        "Partial-test interval",
        aliases="partial test interval; partial stroke interval; "
        "partial stroke test interval; PST interval; PVST interval; "
        "Teilhubintervall",
    )
    partial_coverage: Quantity | None = column(
        Kind.SHARE,
        "Share of lambda_du that a partial test finds",
        uncertain=True,
        aliases="partial test coverage; partial stroke coverage; "
        "partial stroke test coverage; PST coverage; PVST coverage",
        low_is_cautious=True,
    )
    test_offset: float | None = column(
        Kind.DURATION,
        "Shift of the tests, to stagger channels",
        aliases="stagger",
        loose_aliases="offset",
    )
    beta: Quantity | None = column(
        Kind.SHARE,
        "Common-cause factor of undetected failures",
        uncertain=True,
        aliases="beta factor; common cause factor; CCF; CCF factor; common cause; beta DU; "
        "Beta-Faktor; facteur de cause commune; facteur de cause commune beta; "
        "facteur beta; factor beta; factor de causa común",
    )
    beta_d: Quantity | None = column(
        Kind.SHARE,
        "Common-cause factor of detected failures; blank is beta",
        uncertain=True,
        aliases="beta DD; beta detected",
    )
    mttr: Quantity | None = column(
        Kind.DURATION,
        "Mean time to restore after a detected failure",
        uncertain=True,
        aliases="mean time to restore; mean time to restoration; mean time to repair; "
        "repair time; Reparaturzeit; temps de réparation; tiempo de reparación",
    )
    mrt: Quantity | None = column(
        Kind.DURATION,
        "Mean repair time after a test finds a fault; blank is mttr",
        uncertain=True,
        aliases="mean repair time",
    )
    in_service: datetime | None = column(
        Kind.DATE,
        "When the item was new; blank is the project's in_service",
        aliases="in service date; in service since; installed on; installation date; "
        "commissioning date; Inbetriebnahme",
    )
    response_time: float | None = seconds(
        "Time that it takes to act; blank takes the device's", _RESPONSE_HEADERS
    )
