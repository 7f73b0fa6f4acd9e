"""The tables of a plant in operation: what has failed, and what could be changed."""

from dataclasses import dataclass

from siltools.model.fields import Kind, Record, column, split_names
from siltools.model.tables.register import SIF_HEADERS
from siltools.model.voting import Voting

_DEVICE_HEADERS = "device; device name; Gerät; Geräte-ID; appareil; dispositif; dispositivo"


@dataclass(frozen=True, kw_only=True)
class FieldRecord(Record):
    """The dangerous undetected failures that a kind of device had in a time of service."""

    table = "field_records"
    table_aliases = split_names(
        "field record; field data; failure records; failure history; operating experience; "
        "Felddaten; Betriebserfahrung; retour d'expérience; datos de campo"
    )
    identity = ("device_id",)

    device_id: str = column(
        Kind.ID,
        "The device, from the devices table",
        required=True,
        aliases=_DEVICE_HEADERS,
        loose_aliases="ID; model; device type; component; equipment",
    )
    operating_hours: float | None = column(
        Kind.DURATION,
        "Time in service, added up over all units",
        required=True,
        aliases="operating time; service hours; hours in service; time in service; unit hours; "
        "aggregated operating time; Betriebsstunden; Betriebszeit; heures de fonctionnement; "
        "horas de operación",
        loose_aliases="hours; exposure",
        low_is_cautious=True,
    )
    du_failures: int | None = column(
        Kind.INTEGER,
        "Dangerous undetected failures that were found in that time",
        required=True,
        aliases="dangerous undetected failures; number of DU failures; DU count; DU-Ausfälle; "
        "défaillances DU; fallos DU",
        loose_aliases="failures; number of failures; Ausfälle; défaillances; fallos",
    )


@dataclass(frozen=True, kw_only=True)
class Option(Record):
    """Alternatives for one subsystem. The design search tries each combination within a row."""

    table = "options"
    table_aliases = split_names(
        "option; design options; alternatives; Optionen; Varianten; variantes; opciones"
    )
    identity = ("sif_id", "subsystem")
    only_by_name = True

    sif_id: str = column(Kind.ID, "The SIF to design", required=True, aliases=SIF_HEADERS)
    subsystem: str = column(
        Kind.ID,
        "The subsystem, as elements name it, or a new one",
        required=True,
        aliases="Teilsystem; sous-système; subsistema",
        loose_aliases="part; role",
    )
    device_id: str = column(
        Kind.TEXT,
        "Devices to try, as a | b; blank keeps today's",
        aliases=_DEVICE_HEADERS,
        loose_aliases="devices; model; device type; candidates",
    )
    replaces: str = column(
        Kind.ID,
        "The device that they would replace, where the subsystem has several",
        loose_aliases="instead of; ersetzt; remplace; reemplaza",
    )
    voting: str = column(
        Kind.TEXT,
        "Votings to try, as 1oo2 | 2oo3; blank keeps today's",
        aliases="architecture; MooN; vote; Architektur; arquitectura; votación",
        loose_aliases="votings; configuration; redundancy",
    )
    test_interval: str = column(
        Kind.TEXT,
        "Proof-test intervals to try, as 6 months | 1 year; blank keeps today's",
        aliases="proof test interval; PTI; TI; T1; Prüfintervall; Testintervall; "
        "intervalle de test; intervalo de prueba",
        loose_aliases="test intervals; interval; intervals",
    )
    beta: str = column(
        Kind.TEXT,
        "Common-cause factors to try, as 10% | 2%; blank keeps today's",
        aliases="beta factor; common cause factor; CCF; CCF factor; Beta-Faktor; facteur beta; "
        "factor beta",
    )
    extra_cost: str = column(
        Kind.TEXT,
        "One-off cost of taking this row; a list prices the one other list of its length",
        aliases="additional cost; Mehrkosten; Zusatzkosten; surcoût; coste adicional",
    )

    # The five text columns above, parsed. Each is empty where its cell is blank or has an error.
    device_ids: tuple[str, ...] = ()
    votings: tuple[Voting, ...] = ()
    test_intervals: tuple[float, ...] = ()
    """[h]"""
    betas: tuple[float, ...] = ()
    extra_costs: tuple[float, ...] = ()


OPERATIONS_RECORD_TYPES: tuple[type[Record], ...] = (FieldRecord, Option)
