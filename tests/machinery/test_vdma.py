"""Makers' libraries in VDMA 66413 XML."""

import pytest
from support.machines import assess
from support.projects import ROOT

from siltools import UnusableError
from siltools.ingest.importers.markup import parse_markup
from siltools.ingest.importers.vdma import read_library
from siltools.ingest.importers.vdma_figures import read_figures

LIBRARY = (ROOT / "data/examples/injection-moulding/made-up-library.xml").read_text("utf-8")


def read(text):
    return read_library("library.xml", text.encode())


def changed(old, new):
    assert old in LIBRARY
    return LIBRARY.replace(old, new, 1)


def naming(device, library=LIBRARY, columns="", cells="", **files):
    table = f"function_id,subsystem,device_id{columns}\nF,logic,{device}{cells}"
    return assess("function_id,required_pl\nF,c", table, {"library.xml": library, **files})


def test_the_sample_gives_the_values_in_its_notes(shared):
    data = (shared / "real-files" / "vdma-sample.xml").read_bytes()
    devices, findings = read_library("sample.xml", data)
    assert {device.maker for device in devices} == {"Beispielwerk GmbH & Co. KG"}
    assert {device.service_life for device in devices} == {20}
    assert [(d.part_number, d.device_name, d.use_case, d.device_role) for d in devices] == [
        ("010100", "EX-Relay 1", "Logic, Dual-channel", "logic"),
        ("010100", "EX-Relay 1", "Input, Single-channel", "logic"),
        ("020200", "EX-Türzuhaltung 2", "Actuator, Single-channel", "output"),
        ("030300", "EX-Stop 3", "Sensor, Dual-channel", "input"),
        ("030300", "EX-Stop 3", "Sensor, Single-channel", "input"),
        ("040400", "EX-Bolt 4", "Sensor", "input"),
        ("050500", "EX-Drive 5", "Actuator, Single-channel", "output"),
        ("050500", "EX-Drive 5", "Actuator, Dual-channel", "output"),
    ]
    assert [
        (d.device_type, d.category, d.pl, d.sil_cl, d.pfh, d.mttfd, d.b10d) for d in devices
    ] == [
        (1, "4", "e", 3, 2.5e-9, None, None),
        (1, "2", "c", 1, 8.4e-9, None, None),
        (2, "", "", None, None, 250, None),
        (3, "", "", None, None, None, 300_000),
        (3, "", "", None, None, None, 1_600_000),
        (4, "3", "d", None, None, None, None),
        (1, "", "", 2, 3.2e-7, None, None),
        (1, "4", "e", 3, 1.2e-9, None, None),
    ]
    assert [device.part_number for device in devices if device.archived] == ["040400"]
    assert (devices[2].device_group, devices[7].revision) == ("", ">= V2.0")
    assert [found.severity for found in findings] == ["note"]

    rows = [f"F,{i},1,{device.device_id},20000" for i, device in enumerate(devices[2:6])]
    table = "\n".join(["function_id,subsystem,category,device_id,nop", *rows])
    found = assess(None, table, {"sample.xml": data.decode()})
    figures = [(row.mttfd, row.t10d, row.pfh) for row in found.view("machine_blocks")]
    assert figures == [(250, None, None), (150, 15, None), (800, 80, None), (None, None, 0)]
    assert found.codes("warning") == {
        "replace_before_mission_ends",
        "faults_excluded",
        "retired_device",
    }


def test_a_part_names_a_use_case_and_the_declared_pl_caps_it():
    status = naming("sr-20/logic/one channel").status()
    assert (status.achieved_pl, status.pfh, status.status) == ("c", 6e-8, "pass")


def test_a_part_number_is_enough_only_where_it_has_one_use_case():
    assert naming("PS-5", columns=",category,nop", cells=",1,4e5").subsystem.mttfd == 50
    status = naming("SR-20").status()
    assert status.status == "invalid"
    assert "SR-20/Logic/One channel; SR-20/Logic/Two channels" in status.reason


def test_a_rows_own_figures_cannot_better_the_makers():
    found = naming("SR-20/Logic/One channel", columns=",pfh,pl", cells=",1e-9,e")
    assert (found.status().achieved_pl, found.status().pfh) == ("c", 6e-8)
    assert "figures_differ" in found.codes("warning")


def test_two_libraries_must_agree():
    name = "SR-20/Logic/One channel"
    assert naming(name, **{"copy.xml": LIBRARY}).status().status == "pass"
    newer = naming(name, **{"new.xml": changed("6,0E-08", "9,0E-08")})
    assert "The libraries differ" in newer.status().reason
    rival = {"rival.xml": changed("Made-up Controls", "Rival").replace("6,0E-08", "9,0E-08")}
    assert naming(name, **rival).status().status == "invalid"
    assert naming(f"Rival/{name}", **rival).status().pfh == 9e-8


def test_use_cases_of_one_name_keep_apart():
    library = changed('<Hierarchy2 Key="one" />', '<Hierarchy2 Key="two" />')
    assert len({device.device_id for device in read(library)[0]}) == 3
    assert naming("SR-20/Logic/Two channels", library).status().status == "invalid"


def test_a_short_service_life_is_flagged():
    found = naming("SR-20/Logic/Two channels", changed("<TM_T1>20", "<TM_T1>10"))
    assert found.codes("warning") == {"replace_before_mission_ends"}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("4,0E-09", "1.004,0E-12"),
        ("4,0E-09", "-4E-09"),
        ("4,0E-09", "nan"),
        ("4,0E-09", "4"),
        ("4,0E-09", ""),
        ("PL_e", "PL_f"),
        ("CAT_4", "CAT_9"),
        ("<PL>PL_e</PL>", "<PL>PL_b</PL><PL>PL_e</PL>"),
        ("</DeviceType1>", "</DeviceType1><DeviceType4 />"),
    ],
)
def test_a_bad_use_case_harms_only_the_parts_that_name_it(old, new):
    library = changed(old, new)
    assert naming("SR-20/Logic/Two channels", library).codes("error") == {"unusable_device"}
    other = naming("SR-20/Logic/One channel", library)
    assert (other.status().status, other.codes("error")) == ("pass", set())
    assert other.codes("warning") == {"unusable_use_case"}


@pytest.mark.parametrize(
    ("rdf", "b10d"), [("<RDF>20</RDF>", 5e6), ("", 1e6), ("<RDF>0,2</RDF>", None)]
)
def test_b10_becomes_b10d(rdf, b10d):
    devices, _ = read(changed("<B10d>2,0E+6</B10d><RDF>20</RDF>", f"<B10>1E+6</B10>{rdf}"))
    assert devices[2].b10d == b10d


def test_an_unknown_figure_is_reported():
    _, findings = read(changed("<RDF>", "<Wear>9</Wear><RDF>"))
    assert "Wear (1)" in findings[0].message


@pytest.mark.parametrize(
    ("figures", "years"),
    [
        ("<MTTF>100</MTTF>", 100),
        ("<MTBF>100</MTBF><RDF>50</RDF>", 200),
        ("<Lambda_D>1E-06</Lambda_D><RDF>50</RDF>", 1 / (1e-6 * 8760)),
        ("<MTBF>876000</MTBF>", None),
    ],
)
def test_a_device_that_fails_with_time_may_give_another_figure(figures, years):
    case = parse_markup(f"<U><Parameter><DeviceType2>{figures}</DeviceType2></Parameter></U>")
    found, unknown = read_figures(case)
    assert (found.get("mttfd"), unknown) == (years and pytest.approx(years), [])


@pytest.mark.parametrize(
    "data",
    [
        LIBRARY.encode("utf-8-sig"),
        LIBRARY.encode("utf-16"),
        LIBRARY.encode("cp1252"),
        LIBRARY.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        ("\r\n" + LIBRARY.replace("\n", "\r\n")).encode(),
        LIBRARY.replace("\n", "").encode(),
        LIBRARY.replace("<VDMA66413 ", '<VDMA66413 xmlns="urn:made-up" ').encode(),
    ],
    ids=["bom", "utf-16", "code page", "declared", "crlf", "one line", "namespace"],
)
def test_however_it_is_saved_it_reads_the_same(data):
    devices, _ = read_library("library.xml", data)
    assert devices == read(LIBRARY)[0]
    assert devices[2].device_name == "Türschalter"


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (LIBRARY[:1500], r"library\.xml, line \d+"),
        ('<!DOCTYPE x [<!ENTITY a "b">]><VDMA66413>&a;</VDMA66413>', "entities"),
        ('<!DOCTYPE x [<!ENTITY a SYSTEM "other.txt">]><VDMA66413>&a;</VDMA66413>', "entities"),
        ("<VDMA66413>" + "<a>" * 200, "limit of 100 levels"),
        ("<VDMA66413>\0</VDMA66413>", "line 1"),
    ],
    ids=["cut short", "entity", "outside entity", "deep", "damaged"],
)
def test_a_library_that_cannot_be_read_is_refused(text, why):
    with pytest.raises(UnusableError, match=why):
        read(text)


@pytest.mark.parametrize("text", ["<settings><a/></settings>", "<broken", "\0\1\2"])
def test_other_xml_gets_a_note(text):
    devices, findings = read(text)
    assert (devices, [(f.severity, f.code) for f in findings]) == ([], [("note", "unused_file")])


def test_an_empty_file_may_be_a_failed_download():
    assert [found.severity for found in read("")[1]] == ["warning"]


def test_a_library_of_real_size():
    start, end = LIBRARY.index("<Device>"), LIBRARY.index("</Device>") + len("</Device>")
    many = "".join(LIBRARY[start:end].replace("SR-20", f"{n:06}") for n in range(3000))
    library = LIBRARY[:start] + many + LIBRARY[end:]
    assert len(library) > 3e6
    assert naming("002799/Logic/Two channels", library).status().pfh == 4e-9
