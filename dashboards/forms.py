"""The inputs of the what-if page and of the two questionnaires."""

import streamlit as st

from siltools.determination.graph import Judgement
from siltools.machinery.required import SCORES
from siltools.model.calibration import Calibration
from siltools.model.case import GroupPlan, SifCase
from siltools.pipeline.what_if import NO_PARTIAL_TEST, Edit, devices_of, todays_values
from siltools.reports.content.trials import QUESTIONS, class_words
from siltools.reports.text import markdown_text

from . import layout

_INTERVALS = (
    "1 month",
    "3 months",
    "6 months",
    "1 year",
    "18 months",
    "2 years",
    "3 years",
    "5 years",
)
_PARTIAL_INTERVALS = (NO_PARTIAL_TEST, "1 week", "1 month", "3 months", "6 months")
_VOTINGS = ("1oo1", "1oo2", "1oo2D", "2oo2", "1oo3", "2oo3", "2oo4")
_MACHINE_GRAPH = {
    "s": "Severity: slight (S1) to serious (S2)",
    "f": "Exposure: seldom (F1) to frequent (F2)",
    "p": "Avoidance: possible (P1) to scarcely (P2)",
}
_MACHINE_MATRIX = {
    "se": "Severity, Se",
    "fr": "Frequency and duration, Fr",
    "pr": "Probability of the event, Pr",
    "av": "Difficulty of avoiding harm, Av",
}


def reset() -> None:
    st.session_state["resets"] = st.session_state.get("resets", 0) + 1


def hardware_edits(case: SifCase, devices: list[str]) -> list[Edit]:
    """Show a card for each voted group. A field that is left empty keeps today's value."""
    groups = [(plan.name, group) for plan in case.subsystems for group in plan.groups]
    groups.sort(key=lambda each: each[1].channels[0][0].row.origin)
    grid, edits = st.grid(min(len(groups), 3), min_column_width=300), []
    for place, (subsystem, group) in enumerate(groups):
        key = f"{st.session_state.get('resets', 0)}/{case.sif.sif_id}/{subsystem}/{group.name}"
        with grid.cell(), layout.card(f"group-{place}"):
            layout.title(f"{subsystem}: {group.name}" if group.name else subsystem)
            edits.append(_group_edit(subsystem, group, devices, key))
    return edits


def _group_edit(subsystem: str, group: GroupPlan, devices: list[str], key: str) -> Edit:
    today, grid = todays_values(group), st.grid(2, min_column_width=120, gap="xsmall")

    def choice(name: str, label: str, options: tuple[str, ...]) -> str | None:
        return grid.selectbox(
            label,
            options,
            None,
            key=f"{key}/{name}",
            placeholder=today[name],
            accept_new_options=True,
        )

    def share(name: str, label: str) -> float | None:
        typed = grid.number_input(
            f"{label} [%]", 0.0, 100.0, None, 1.0, "%g", f"{key}/{name}", placeholder=today[name]
        )
        return None if typed is None else typed / 100

    def swap(old: str) -> str | None:
        return st.selectbox("Device", devices, None, key=f"{key}/device/{old}", placeholder=old)

    return Edit(
        subsystem=subsystem,
        group=group.name,
        test_interval=choice("test_interval", "Proof test every", _INTERVALS),
        ptc=share("ptc", "Its coverage"),
        partial_interval=choice("partial_interval", "Partial test every", _PARTIAL_INTERVALS),
        partial_coverage=share("partial_coverage", "Its coverage"),
        voting=choice("voting", "Voting", _VOTINGS),
        beta=share("beta", "Common cause β"),
        devices={old: new for old in devices_of(group) if (new := swap(old))},
    )


def graph_answers(calibration: Calibration) -> dict[str, Judgement]:
    """Ask for C, F, P and W: a class, and for the fuzzy graph how far the next one holds too."""
    answers: dict[str, Judgement] = {}
    grid = st.grid(4, min_column_width=220)
    for parameter, (name, question, _) in QUESTIONS.items():
        words = class_words(calibration, parameter)
        classes = list(words)
        labels = {key: f"**{markdown_text(key)}** {markdown_text(words[key])}" for key in words}
        with grid.cell(), layout.card(parameter):
            layout.title(name, question)
            chosen = st.radio(
                name,
                classes,
                len(classes) // 2,
                format_func=labels.__getitem__,
                label_visibility="collapsed",
                key=f"class-{parameter}",
            )
            answers[parameter] = chosen
            if worse := classes[classes.index(chosen) + 1 :]:
                label = f"Chance that it is {markdown_text(worse[0])} instead"
                if doubt := st.slider(label, 0, 100, 0, 5, "%d%%", f"doubt-{parameter}") / 100:
                    answers[parameter] = {chosen: 1 - doubt, worse[0]: doubt}
    return answers


def machine_answers() -> tuple[dict[str, float], dict[str, int]]:
    """Ask for S, F and P of ISO 13849-1, each from 0 to 1, and for the scores of IEC 62061."""
    with layout.card("iso"):
        layout.title("ISO 13849-1", "Between the two levels, the fuzzy graph takes some of each.")
        graph = {
            name: st.slider(label, 0.0, 1.0, 0.7, 0.05, key=f"rating-{name}")
            for name, label in _MACHINE_GRAPH.items()
        }
    with layout.card("iec"):
        layout.title("IEC 62061")
        matrix = {
            name: st.select_slider(label, SCORES[name], 3, key=f"rating-{name}")
            for name, label in _MACHINE_MATRIX.items()
        }
    return graph, matrix
