import pytest
from streamlit.testing.v1 import AppTest
from support.projects import ROOT
from support.sharing import sharing
from support.showcase import text_of

from siltools.cli.dashboard import DATABASE_VARIABLE


@pytest.fixture
def markup(monkeypatch):
    def of_page(page="hazards", **address):
        monkeypatch.setenv(DATABASE_VARIABLE, str(sharing()))
        app = AppTest.from_file(str(ROOT / "dashboards" / "app.py"), default_timeout=120)
        app.query_params.update(address)
        app = app.switch_page(f"screens/{page}.py").run()
        assert not app.exception
        return " ".join(
            [*(h.proto.body for h in app.get("html")), *(m.value for m in app.markdown)]
        )

    return of_page


def test_the_plant_s_scenarios_come_the_worst_first(markup):
    shown = markup()
    for count in ("Scenarios 17", "Too frequent 5", "Uncovered 1", "No figure 2", "No LOPA 2"):
        assert count in text_of(shown)
    links = [shown.index(f'"hazards?scenario={name}"') for name in ("H5", "H3", "H21", "H20")]
    assert links == sorted(links)
    assert 'href="hazards?item=UC-5"' in shown


def test_a_scenario_is_drawn_with_its_shared_items_marked(markup):
    shown = markup(scenario="h3")
    assert shown.count('class="part shared">XV-3') == shown.count('class="part shared"') == 2
    assert "Outlet &lt;b&gt;blocked" in shown
    assert 'class="part shared">PT-6' in markup(scenario="H6")
    assert "PAPER has no hardware yet" in markup(scenario="H9")


def test_an_item_shows_what_its_loss_does(markup):
    assert "BLIND cannot act no" in text_of(markup(item="UC-5"))


def test_a_sif_s_page_has_its_risk_ratio_and_its_credits(markup):
    shown = text_of(markup("sif", sif="TIED"))
    assert "Risk ratio × 21" in shown
    assert "H3 TIED HELPS-TIED 1e-2" in shown
