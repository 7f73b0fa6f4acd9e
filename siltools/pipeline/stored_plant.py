"""Answers questions on a stored run's plant: what a bypass does, and what its fault trees are."""

import difflib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from siltools.assessment.bypass import ScenarioEffect, SifEffect, scenario_effects, sif_effects
from siltools.assessment.joint import equipment_for, item_keys, why_no_pfd
from siltools.assessment.scenario_risks import Plant
from siltools.model.case import SifCase
from siltools.model.errors import UnusableError
from siltools.model.fields import fold
from siltools.model.results.status import SifStatus
from siltools.model.tables.hardware import ElementRow
from siltools.model.tables.hazards import Layer, Scenario
from siltools.model.tags import listed_tags, may_be_one, tag_key, tags_in
from siltools.pipeline.replay import stored_project
from siltools.plant.open_psa import Top
from siltools.plant.tagging import each_tag, tags_of


class Bypass(NamedTuple):
    sifs: list[SifEffect]
    scenarios: list[ScenarioEffect]
    near: list[str]
    """Other tags of the plant that may be the same items, and were left in service."""
    out_already: list[str]
    """What the logs have out on the run's day, which stays out."""


class StoredPlant:
    def __init__(self, db: Path, run_id: int, statuses: Iterable[SifStatus]) -> None:
        self.project = stored_project(db, run_id)
        self.plant = Plant(self.project.cases, statuses, self.project.settings)
        if self.plant.cases.keys() != self.plant.statuses.keys():
            raise UnusableError("This version reads the run's files differently. Run them again.")

    def bypass(self, cells: Sequence[str]) -> Bypass:
        """Return what it does to take out these items, layers or whole SIFs, beside what is out.

        With no cells, it is what that alone does.
        """
        tables = self.project.tables
        typed = [row.tag for row in tables[ElementRow]] + [row.tag for row in tables[Layer]]
        ids = [case.sif.sif_id for case in self.project.cases]
        names = {tag_key(tag): tag for cell in (*typed, *ids) for tag in listed_tags(cell)}
        known = tags_in(*typed, *ids).union(*map(item_keys, self.project.cases))
        tags = [tag for cell in cells for tag in listed_tags(cell) or (cell,)]
        for tag in tags:
            if tag_key(tag) not in known:
                hint = _hint(tag_key(tag), names)
                raise UnusableError(f"No item, layer or SIF has the tag '{tag}'.{hint}")
        logbook = self.project.service.logbook
        out = logbook.out_now() if logbook else []
        if not (tags or out):
            raise UnusableError("No log has anything out today. Name the tags to take out.")
        sifs, scenarios = self._effects(tags or out)
        if tags and out:
            ids = [e.today.sif_id for e in sifs] + [e.today.scenario_id for e in scenarios]
            sifs, scenarios = self._effects([*tags, *out])
            sifs = [effect for effect in sifs if effect.today.sif_id in ids]
            scenarios = [effect for effect in scenarios if effect.today.scenario_id in ids]
        keys = tags_in(*tags, *out)
        items = [tag for case in self.project.cases for tag in each_tag(tags_of(case.subsystems))]
        others = {tag.text for tag in items if not (tag.typed or keys & {tag.key, tag.family})}
        near = (name for name in others if any(may_be_one(name, tag) for tag in tags))
        return Bypass(sifs, scenarios, sorted(near), out)

    def _effects(self, tags: Sequence[str]) -> tuple[list[SifEffect], list[ScenarioEffect]]:
        keys, project = tags_in(*tags), self.project
        others = (row.sif_id for row in project.tables[ElementRow] if keys & tags_in(row.tag))
        scenarios = list(scenario_effects(self.plant, project.hazards, tags))
        return sif_effects(self.plant, tags, others), scenarios

    def tops(
        self, sif_ids: Sequence[str], scenario_ids: Sequence[str]
    ) -> tuple[list[Top], list[str]]:
        """Return the top events asked for, or else every SIF's, and why any was left out."""
        cases = [self._case(name) for name in dict.fromkeys(map(fold, sif_ids))]
        left_out = []
        if not (sif_ids or scenario_ids):
            cases = [case for case in self.plant.cases.values() if _has_tree(case)]
            left_out = [why_no_pfd(c) for c in self.plant.cases.values() if not _has_tree(c)]
            if not cases:
                raise UnusableError("No SIF of this run is valid and has hardware.")
        tops = [Top(case.sif.sif_id, equipment_for([case])) for case in cases]
        return [*tops, *map(self._scenario_top, dict.fromkeys(map(fold, scenario_ids)))], left_out

    def _case(self, key: str) -> SifCase:
        if (case := self.plant.cases.get(key)) is None:
            names = {key: case.sif.sif_id for key, case in self.plant.cases.items()}
            raise UnusableError(f"The run has no SIF '{key}'.{_hint(key, names)}")
        if not _has_tree(case):
            raise UnusableError(f"There is no fault tree, as {why_no_pfd(case)}.")
        return case

    def _scenario_top(self, key: str) -> Top:
        names = {fold(row.scenario_id): row.scenario_id for row in self.project.tables[Scenario]}
        if key not in names:
            raise UnusableError(f"The run has no scenario '{key}'.{_hint(key, names)}")
        why = "it rests on a bad row"
        for hazard, criteria in self.project.hazards:
            if fold(hazard.scenario.scenario_id) == key:
                guarded = self.plant.guarded(hazard, criteria)
                sifs = guarded.sifs if guarded else self.plant.sifs_of(hazard)
                why = next(filter(None, map(why_no_pfd, sifs)), "") if sifs else "it has no SIF"
                if not why:
                    return Top(names[key], equipment_for(sifs), hazard.scenario.cause_tag)
        raise UnusableError(f"Scenario {names[key]} has no fault tree, as {why}.")


def _has_tree(case: SifCase) -> bool:
    return bool(case.subsystems) and not case.errors


def _hint(key: str, names: dict[str, str]) -> str:
    near = difflib.get_close_matches(key, names, n=3)
    return f" The nearest: {', '.join(names[each] for each in near)}." if near else ""
