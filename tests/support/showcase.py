"""One small project that fills every view, and ways to read what is shown of it."""

import functools
import html
import re
import tempfile
from pathlib import Path

from support.projects import PLANT, edit, write_project

import siltools

MARKUP = "<b>bold</b> [/bold] **x** :red[y] :material/home: $a$ <img src=x onerror=alert(1)>"
FORMULA = "=1+1"
ODD_ID = "D&<i>#4 ü"

# A, B and C are those of PLANT. By hand, the scenario needs 0.1 x 0.1 / 1e-4 = RRF 100 of A.
SHOWCASE = PLANT | {
    "project.toml": 'name = "Plant <u>7</u>"\n' + PLANT["project.toml"],
    "sifs.csv": f"""
        sif_id,target_sil,description,area,demand_mode,trip_loss,trip_downtime
        A,2,{FORMULA},North,,,
        B,2,{MARKUP},North,,100,1
        C,2,<r>rich</r>,<b>South</b>,,,
        {ODD_ID},1,,,high,,
        BAD,1,,,,,
        EMPTY,1,,,,,
        FREE,,,,,,
    """,
    "devices.csv": f"""
        device_id,lambda_du,error_factor,ptc,source,purchase_cost,test_cost,lambda_su
        valve,1e-6,3,1,made up,900,50,1e-6
        pump,2e-6,,1,made up,500,50,2e-6
        switch,1e-5,,1,{FORMULA},100,50,
        <s>relay,1e-7,,1,made up,100,50,
    """,
    "elements.csv": f"""
        sif_id,subsystem,device_id,test_interval,voting,beta
        a,final,valve,8760,,
        B,final,pump,8760,,
        C,sensor,switch,8760,,
        {ODD_ID},<em>logic,<s>relay,8760,1oo2,0.1
        BAD,final,nothing,8760,,
        FREE,final,pump,8760,,
    """,
    "hazop.csv": f"""
        scenario_id,sif_id,cause,severity,exposure,avoidance,demand_rate,initiating_frequency,tolerable_frequency
        S1,A,{MARKUP},CB,FA,PB,W2,0.05..0.15,1e-4
        S2,,Leak,CC,FA,PB,W2,0.1,1e-4
    """,
    "layers.csv": "scenario_id,layer,kind,pfd\nS1,Relief valve,relief,0.1\n",
    "field_records.csv": "device_id,operating_hours,du_failures\n<s>relay,1e6,0\n",
    "options.csv": """
        sif_id,subsystem,device_id,test_interval
        B,final,pump | valve,6 months | 1 year
    """,
    "machine_functions.csv": f"""
        function_id,description,assessor,s,f,p,se,fr,pr,av
        GATE,{MARKUP},Ann,S2,F2,P2,3,5,3,5
        GATE,,Bo,S2,F2,P1,3,5,3,5
    """,
    "machine_parts.csv": "function_id,subsystem,category,mttfd\nGATE,switch,1,50\n",
}

_SCRATCH = tempfile.TemporaryDirectory()


@functools.cache
def showcase():
    """Return a database of two runs. C passed in the first, and a worse switch fails it since."""
    folder = write_project(Path(_SCRATCH.name, "showcase"), SHOWCASE)
    edit(folder / "devices.csv", "switch,1e-5", "switch,2e-6")
    siltools.run(folder)
    edit(folder / "devices.csv", "switch,2e-6", "switch,1e-5")
    return siltools.run(folder).db


def text_of(markup):
    """Return the words that a browser would show of some HTML."""
    body = re.sub(r"<(style|script)\b.*?</\1>", "", str(markup), flags=re.DOTALL)
    body = re.sub(r'<span class="whole">(.*?)</span>', r"\1", body)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def has_live_markup(markup):
    """Return whether any of the showcase's tags got through as a tag."""
    return bool(re.search(r"<(b>bold|b>South|img|u>|i>#|s>|em>|r>)", str(markup)))
