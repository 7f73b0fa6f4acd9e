"""Ties some of the made-up SIFs together, as the trips of one vessel are."""

from typing import TypeAlias

Rows: TypeAlias = list[dict[str, object]]

# Each SIF that closes the inlet valves of its separator's high-pressure trip.
SAME_VALVES = {
    "20-PALL-1002": "20-PAHH-1001",
    "20-LAHH-1003": "20-PAHH-1001",
    "20-PALL-1007": "20-PAHH-1006",
    "20-PALL-1012": "20-PAHH-1011",
    "20-PALL-1017": "20-PAHH-1016",
    "20-PALL-1022": "20-PAHH-1021",
}
# Each scenario that credits another trip in the place of an alarm. The first two fail their SIF,
# as both trips close the same valves.
CREDITS = {
    "20.1003.1": ("High pressure trip", "20-PAHH-1001"),
    "20.1003.3": ("High pressure trip", "20-PAHH-1001"),
    "20.1018.3": ("High pressure trip", "20-PAHH-1016"),
    "20.1021.2": ("High level trip", "20-LAHH-1023"),
    "20.1011.3": ("High level trip", "20-LAHH-1013"),
}


def with_same_valves(elements: Rows) -> Rows:
    """Return the elements, with some SIFs' final elements replaced by their neighbours'."""
    finals: dict[object, Rows] = {}
    for row in elements:
        if row["subsystem"] == "final element":
            finals.setdefault(row["sif_id"], []).append(row)
    rows = []
    for row in elements:
        name = str(row["sif_id"])
        if row["subsystem"] != "final element" or name not in SAME_VALVES:
            rows.append(row)
        elif row is finals[name][0]:
            rows += [{**theirs, "sif_id": name} for theirs in finals[SAME_VALVES[name]]]
    return rows


def with_credits(layers: Rows, sif_ids: set[object]) -> Rows:
    def credited(row: dict[str, object]) -> dict[str, object]:
        name, sif_id = CREDITS.get(str(row["scenario_id"]), ("", ""))
        is_swapped = row["kind"] == "alarm" and sif_id in sif_ids
        return {**row, "layer": name, "kind": "sif", "tag": sif_id} if is_swapped else row

    return list(map(credited, layers))
