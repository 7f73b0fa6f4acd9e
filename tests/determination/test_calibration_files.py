import pytest

from siltools.determination import risk_graph
from siltools.ingest.calibration import read_calibration
from siltools.model.errors import UnusableError
from siltools.model.sources import Snapshot

BASED = 'based_on = "offshore"\n'
OWN = """
severity = { classes = ["Minor", "Major"], aliases = { S1 = "Minor", S2 = "Major" } }
exposure = { classes = ["Rare", "Often"] }
avoidance = { classes = ["Likely", "Unlikely"], edges = [0.2] }
demand_rate = { classes = ["Low", "High"], edges = [0.5] }
[paths]
"Minor" = ["-", "a"]
"Major Rare" = [1, 2]
"Major Often Likely" = [1, 2]
"Major Often Unlikely" = [2, "b"]
"""


def read(text):
    data = text.encode() if isinstance(text, str) else text
    return read_calibration(Snapshot("plant", {"ours.toml": data}), "ours.toml")


def test_a_company_moves_some_edges():
    graph = read(BASED + "[demand_rate]\nedges = [0.001, 0.01, 0.1]")
    assert risk_graph(0.3, "FA", "PB", 0.3, graph).path == ("CC", "FA", "PB", "W3")


def test_a_company_has_a_graph_of_its_own():
    graph = read(OWN)
    assert risk_graph("S2", "rare", "Likely", 0.01, graph).path == ("Major", "Rare", None, "Low")
    worst = risk_graph("Major", "Often", 0.9, 2.0, graph)
    assert (worst.label, worst.fuzzy_label) == ("b", "b")


def test_comments_and_order_leave_the_fingerprint_alone():
    lines = OWN.splitlines()
    shuffled = "\n".join(["\ufeff# ours", *lines[:6], *reversed(lines[6:])])
    assert repr(read(shuffled)) == repr(read(OWN)) != repr(read(OWN.replace("0.5", "0.4")))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[severity", "mend its TOML"),
        (b"\xff\xfe", "Save it as UTF-8"),
        ("", "no table \\[severity\\]"),
        ('based_on = "onshore"', "Use offshore or iec61511"),
        (BASED + "[severty]", "unknown key 'severty'"),
        (BASED + "severity = 3", "no table \\[severity\\]"),
        (BASED + "[severity]\nedges = [1, 0.1, 0.01]", "rising numbers"),
        (BASED + "[severity]\nedges = [0.1, 1]", "needs 3 edges"),
        (BASED + "[severity]\nedges = [0.1, 1, inf]", "needs 3 edges"),
        (BASED + '[severity]\nedges = ["a", "b", "c"]', "needs 3 edges"),
        (BASED + "[demand_rate]\ntop = 0.5", "above the last edge"),
        (BASED + '[exposure]\naliases = { F1 = "FC" }', "must each name a class"),
        (BASED + '[exposure]\naliases = { Fa = "FB" }', "one label twice"),
        (BASED + "[exposure]\nclasses = [1, 2]", "one quoted word each"),
        (OWN.replace('"Minor" = ["-", "a"]', ""), 'lacks "Minor Rare Likely"'),
        (OWN + '"Major" = [1, 2]', "twice"),
        (OWN + '"Fatal" = [1, 2]', "is no path"),
        (OWN.replace('["-", "a"]', '["a", "-"]'), "a lower level than"),
        (OWN.replace('["-", "a"]', '["-", 5]'), "a level for each of Low, High"),
    ],
)
def test_a_bad_file_is_named_with_its_remedy(text, said):
    with pytest.raises(UnusableError, match=f"^ours.toml: .*{said}"):
        read(text)


def test_a_missing_file_names_the_shipped_graphs():
    with pytest.raises(UnusableError, match="offshore or iec61511"):
        read_calibration(Snapshot("plant", {}), "ofshore")
