"""Made-up SIFs that share items, and their joint PFD by listing every state of every event.

The calculation here shares nothing with ``siltools.plant`` but the 1oo2D formula.
"""

import dataclasses
import itertools
from collections import defaultdict
from itertools import chain

import numpy as np
from scipy.sparse.csgraph import connected_components
from support.designs import YEAR, pick, random_element

from siltools.model.tags import tag_key
from siltools.plant.tagging import Tag, TaggedDesign, with_families
from siltools.verification import Design, Element, Group, Subsystem, iec61508

PLAIN = Element(1e-6, YEAR, mttr=0)


def group(voting, *channels, beta=0.1, beta_d=None, data=None):
    """Return a group and its tags. A channel is its tags with spaces between, and ``-`` is none."""
    names = [channel.split() for channel in channels]
    elements = [[(data or {}).get(name, PLAIN) for name in channel] for channel in names]
    tags = tuple(tuple((Tag(tag_key(n), n),) * (n != "-") for n in channel) for channel in names)
    return Group(voting, elements, beta=beta, beta_d=beta_d), with_families(tags)


def voted(voting, *groups, beta=0.05):
    return Subsystem([g for g, _ in groups], voting=voting, beta=beta), *(t for _, t in groups)


def sif(name, *parts, mission=10 * YEAR):
    """Return a SIF of groups and voted groups; a bare tag is a 1oo1 group."""
    parts = [group("1oo1", part) if isinstance(part, str) else part for part in parts]
    tags = tuple(tags for part in parts for tags in part[1:])
    return TaggedDesign(name, Design([part[0] for part in parts], mission), tags)


def random_plant(seed, items=8):
    """Return two to four SIFs that draw on a few items, a cause or none, and bypassed tags."""
    rng = np.random.default_rng(seed)
    tags = [f"X{n}" for n in range(1, items + 1)]
    like = random_element(rng, scale=3)
    data = {tag: pick(rng, like, random_element(rng, scale=3)) for tag in tags}
    data["X1"] = dataclasses.replace(data["X1"], p_tif=pick(rng, 0.0, 0.01))
    sifs = []
    for number in range(pick(rng, 2, 2, 3, 4)):
        left = rng.permutation(tags).tolist()
        own = data | {pick(rng, *tags): pick(rng, like, like, random_element(rng))}

        def draw(*votings, left=left, own=own):
            voting = pick(rng, *(v for v in votings if int(v[3]) <= len(left)))
            channels = [left.pop() for _ in range(int(voting[3]))]
            if len(left) > 4 and rng.random() < 0.3:
                channels[0] += f" {left.pop()}"
            beta = pick(rng, 0.0, 0.02, 0.1)
            return group(voting, *channels, beta=beta, beta_d=beta / 2, data=own)

        if rng.random() < 0.25:
            parts = [voted("1oo2", draw("1oo1", "1oo2"), draw("1oo1", "2oo2"))]
        else:
            parts = [draw("1oo1", "1oo2", "2oo3", "2oo2", "1oo2D", "2oo4")]
        parts += [draw("1oo1", "1oo2", "1oo3") for _ in range(pick(rng, 0, 1, 1)) if left]
        sifs.append(sif(f"S{number}", *parts, mission=pick(rng, 4, 4, 6, 2.5) * YEAR))
    return sifs, pick(rng, "", pick(rng, *tags)), pick(rng, (), (), (pick(rng, *tags),))


@dataclasses.dataclass(eq=False)
class _Group:
    group: Group
    design: Design
    channels: list

    @property
    def tags(self):
        return {tag for channel in self.channels for tag in channel}

    def is_down(self, down):
        working = sum(~np.any([down[tag] for tag in c], axis=0) for c in self.channels)
        return working < self.group.voting.m


def _subsystems(tagged):
    tags = iter(tagged.tags)
    return [
        (part, [_Group(g, tagged.design, [[t.text for (t,) in c] for c in next(tags)]) for g in gs])
        for part in tagged.design.subsystems
        for gs in [part.groups]
    ]


def _circles(sets):
    """Return the places of the sets that overlap, directly or through others."""
    touch = np.array([[bool(a & b) for a in sets] for b in sets]).reshape(len(sets), len(sets))
    count, labels = connected_components(touch) if sets else (0, None)
    return [np.flatnonzero(labels == label) for label in range(count)]


def _undetected(element, times, mission):
    life = times % mission

    def age(interval):
        since = life - element.test_offset
        return np.where(since < 0, life, since % interval) if interval else life

    proof = age(element.test_interval)
    ages = np.minimum(age(element.partial_interval), proof), proof, life
    shares = np.diff([0, element.partial_coverage, element.ptc, 1])
    return element.lambda_du * (shares @ ages + element.repair_time) - np.log(1 - element.p_tif)


def _mth(m, values, lost):
    values = np.array(np.broadcast_arrays(*values))
    values[np.array(lost)] = values.max(axis=0)
    return np.sort(values, axis=0)[m - 1]


def _states(events, tags, out):
    """Return whether each item is down in every state, and a function that weighs the states."""
    on = np.array(list(itertools.product([False, True], repeat=len(events)))).T
    down = {tag: on[[tag in hit for hit, _ in events]].any(axis=0) | (tag in out) for tag in tags}

    def chance(chosen):
        weights = chosen.astype(float)[:, None]
        for _, p in events:
            never, always = weights.reshape(2, len(weights) // 2, -1)
            weights = never * (1 - p) + always * p
        return weights[0]

    return down, chance


def _item_events(groups, times, out):
    du, dd = defaultdict(float), defaultdict(float)
    for g in groups:
        for tag, e in zip(chain(*g.channels), chain(*g.group.channels), strict=True):
            du[tag] = np.maximum(du[tag], _undetected(e, times, g.design.mission_time))
            dd[tag] = max(dd[tag], e.lambda_dd * e.mttr)

    def split(g, beta, beta_d):
        """Return the group's common exposure, and the shares that its items keep."""
        lost = [bool(out & set(channel)) for channel in g.channels]
        if g.group.voting.diagnostic and not any(lost):
            alone = g.design.only([Group("1oo2D", g.group.channels, beta=beta, beta_d=beta_d)])
            figure = iec61508(_declared(alone))
            return -np.log1p(-min(figure, 0.999)), None
        u, d = (
            _mth(g.group.voting.m, [sum(x[tag] for tag in c) for c in g.channels], lost)
            for x in (du, dd)
        )
        return beta * u + beta_d * d, {t: (1 - beta) * du[t] + (1 - beta_d) * dd[t] for t in g.tags}

    events, own, carried = [], defaultdict(float), defaultdict(float)
    redundant = [g for g in groups if g.group.voting.redundant]
    for places in _circles([g.tags for g in redundant]):
        circle = [redundant[place] for place in places]
        betas = max(g.group.beta for g in circle), max(g.group.beta_d for g in circle)
        raised = [split(g, *betas) for g in circle]
        typed = [split(g, g.group.beta, g.group.beta_d) for g in circle]
        figures = [c for c, _ in raised] + [c for c, kept in typed if kept is None]
        common = np.max(np.broadcast_arrays(*figures), axis=0)
        hit = set().union(*(g.tags for g in circle))
        events.append((hit, -np.expm1(-common)))
        carried |= dict.fromkeys(hit, common)
        for (_, kept), (by_own_rows, kept_by_own) in zip(raised, typed, strict=True):
            for tag in kept or ():
                least = np.maximum(kept[tag], kept_by_own[tag] + by_own_rows - common)
                own[tag] = np.maximum(own[tag], least)
    for tag in {tag for g in groups if not g.group.voting.redundant for tag in g.tags}:
        own[tag] = np.maximum(own[tag], du[tag] + dd[tag] - carried[tag])
    return events, [({tag}, -np.expm1(-own[tag])) for tag in du]


def _declared(design):
    """Return the design with each ``p_tif`` as a ``pfd``, which annex B's model counts."""
    (g,) = design.groups
    channels = [[dataclasses.replace(e, p_tif=0.0, pfd=e.p_tif) for e in c] for c in g.channels]
    return design.only([Group(g.voting, channels, beta=g.beta, beta_d=g.beta_d)])


def joint_at(sifs, times, cause="", bypassed=()):
    """Return the probability that all the SIFs are down at each time."""
    plants = [_subsystems(each) for each in sifs]
    parts = [part for plant in plants for part in plant]
    groups = [g for _, members in parts for g in members]
    tags = set().union(*(g.tags for g in groups))
    out = {cause, *bypassed} & tags
    commons, own = _item_events(groups, times, out)
    events = commons + own
    down, chance = _states(events, tags, out)

    near = [g for g in groups if cause in g.tags]
    circle = set().union(*(hit for hit, _ in commons if cause in hit))
    wide = [g for g in groups if g.group.voting.n > 1 and g in near]
    wide += [g for g in groups if g.group.voting.redundant and g.tags & circle]
    beta = max((g.group.beta for g in wide), default=0.0)
    more = [(set().union(*(g.tags for g in wide)), beta)] if beta else []

    votes = [(part, members) for part, members in parts if part.voting]
    reach = [set().union(*(g.tags for g in members)) for _, members in votes]
    for places in _circles(reach):
        lasting = []
        for part, members in (votes[place] for place in places):
            lost = [g.is_down(down)[0] for g in members]
            downs = [chance(g.is_down(down)) * ~gone for g, gone in zip(members, lost, strict=True)]
            lasting.append(_mth(part.voting.m, downs, lost))
        between = max(votes[place][0].beta for place in places)
        hit = set().union(*(reach[place] for place in places))
        more.append((hit, between * np.max(np.broadcast_arrays(*lasting), axis=0)))
        if cause in hit:
            fatal = any(not g.group.voting.redundant for g in near)
            more.append((hit, between * (1.0 if fatal else beta)))

    down, chance = _states(events + more, tags, out)

    def part_down(part, members):
        working = sum(~g.is_down(down) for g in members)
        return working < (part.voting.m if part.voting else len(members))

    each = [np.any([part_down(*part) for part in plant], axis=0) for plant in plants]
    return np.broadcast_to(chance(np.all(each, axis=0)), times.shape)


def joint_by_listing(sifs, cause="", bypassed=(), steps=1500):
    """Return the joint PFD by two-point Gauss rules on small steps between the tests."""
    horizon = max(each.design.mission_time for each in sifs)
    edges = set(np.linspace(0, horizon, steps))
    for each in sifs:
        mission = each.design.mission_time
        for start, e in itertools.product(np.arange(0, horizon, mission), each.design.elements):
            for interval in filter(None, (e.test_interval, e.partial_interval)):
                edges |= {start, *(start + np.arange(e.test_offset, mission, interval))}
    edges = np.array(sorted(edge for edge in edges if edge <= horizon))
    middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    sides = (joint_at(sifs, middles + s * widths / 12**0.5, cause, bypassed) for s in (-1, 1))
    mean = sum(sides) @ widths / 2 / horizon
    switched = any(g.voting.diagnostic for each in sifs for g in each.design.groups)
    return max(mean, joint_by_listing(sifs)) if switched and (cause or bypassed) else mean
