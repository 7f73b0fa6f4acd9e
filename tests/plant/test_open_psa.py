import dataclasses
from xml.etree import ElementTree

import pytest
from support.designs import YEAR
from support.plants import group, random_plant, sif
from support.scram import needs_scram, scram_pfds

from siltools.plant.equipment import equipment_of
from siltools.plant.joint import joint_pfd
from siltools.plant.open_psa import Top, open_psa
from siltools.verification import Element, exact

VALVE = Element(2e-6, YEAR, ptc=0.9, partial_interval=2190, partial_coverage=0.6, lambda_dd=1e-6)


def by_scram(tmp_path, *tops):
    document, written = open_psa(tops)
    (tmp_path / "trees.xml").write_bytes(document)
    found = scram_pfds(tmp_path / "trees.xml", written[0].mission_time)
    assert found.keys() == {each.gate for each in written}
    return [found[each.gate] for each in written]


def pair(name, twin=VALVE):
    valves = group("1oo2", "XV-1A", "XV-1B", data={"XV-1A": VALVE, "XV-1B": twin})
    return sif(name, group("2oo3", "PT-1A", "PT-1B", "PT-1C"), valves, mission=4 * YEAR)


@needs_scram
@pytest.mark.parametrize("seed", range(4, 10))
def test_scram_agrees_on_random_plants(seed, tmp_path):
    sifs, cause, _ = random_plant(seed, items=6)
    equipment = equipment_of(sifs)
    (found,) = by_scram(tmp_path, Top("H1", equipment, cause))
    assert found == pytest.approx(joint_pfd(equipment, cause).pfds[0], rel=0.005, abs=0)


@needs_scram
def test_scram_agrees_with_exact_on_each_sif_whatever_its_name(tmp_path):
    sifs = [
        pair("13-SIF/1 <ü>"),
        pair("13-sif 1 u", dataclasses.replace(VALVE, test_offset=YEAR / 2, p_tif=1e-3)),
        sif("安全\x07", group("2oo3", "V1", "V1", "-"), mission=4 * YEAR),
        sif("Never", group("1oo1", "V1", data={"V1": Element(0, YEAR)}), mission=4 * YEAR),
    ]
    found = by_scram(tmp_path, *(Top(each.name, equipment_of([each])) for each in sifs))
    alone = exact(sif("", "V1").design)
    expected = [exact(sifs[0].design), exact(sifs[1].design), alone, 0]
    assert found == pytest.approx(expected, rel=0.005, abs=0)


def test_each_tier_of_like_channels_is_a_periodic_test():
    document, (written,) = open_psa([Top("SIF-1", equipment_of([pair("SIF-1")]))])
    model = ElementTree.fromstring(document)
    # Three transmitters and their common cause have one tier, and two valves and theirs three.
    assert len(model.findall(".//define-basic-event/periodic-test")) == 4 * 1 + 3 * 3
    assert (written.gate, written.notes, model.find(".//define-parameter")) == ("SIF-1", (), None)


def test_what_is_no_periodic_test_gets_a_note():
    staggered = pair("SIF-1", dataclasses.replace(VALVE, test_offset=YEAR / 2))
    document, (written,) = open_psa([Top("SIF-1", equipment_of([staggered]))])
    (note,) = written.notes
    assert "Common cause of XV-1A, XV-1B" in note
    assert note in ElementTree.fromstring(document).findtext("define-fault-tree/label")
