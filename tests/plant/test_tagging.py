import pytest

from siltools.model.case import GroupPlan, Part, SubsystemPlan
from siltools.model.tables.hardware import Device, ElementRow
from siltools.model.voting import Voting
from siltools.plant.tagging import tags_of


def texts(count, for_all=(), own=()):
    """Return each channel's tags, in a group with rows for all channels and a row for each."""
    rows = [
        Part(ElementRow(tag=tag, key=str(n)), Device()) for n, tag in enumerate([*for_all, *own])
    ]
    common, each = rows[: len(for_all)], rows[len(for_all) :]
    channels = tuple((*common, *each[n : n + 1]) for n in range(count))
    (group,) = tags_of([SubsystemPlan("", (GroupPlan("", Voting(1, count), channels),))])
    return [" ".join(tag.text for tags in channel for tag in tags) for channel in group]


@pytest.mark.parametrize(
    ("count", "for_all", "own", "channels"),
    [
        (3, ["PT-1A/B/C"], [], ["PT-1A", "PT-1B", "PT-1C"]),
        (2, ["PT-1"], [], ["PT-1A", "PT-1B"]),
        (2, ["PLC"], [], ["PLC channel 1", "PLC channel 2"]),
        (2, [""], [], ["", ""]),
        (1, ["XV-1, P-2"], [], ["XV-1 P-2"]),
        (2, ["XV-1A/B, SV-1A/B"], [], ["SV-1A XV-1A", "SV-1B XV-1B"]),
        (3, ["PT-1A/B"], [], ["PT-1A", "PT-1B", ""]),
        (2, ["XY-1"], ["XV-7", "XV-8"], ["XY-1A XV-7", "XY-1B XV-8"]),
        (2, [], ["XV-7", "XV-7"], ["XV-7", "XV-7"]),
        (2, [], ["XV-7/8", "XV-7/8"], ["XV-7", "XV-8"]),
    ],
)
def test_a_row_for_all_channels_is_an_item_in_each(count, for_all, own, channels):
    assert texts(count, for_all, own) == channels
