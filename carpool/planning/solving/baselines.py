"""Carries the drives alone and the coalitions' costs from one version of a plan to the next."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from carpool.games import mask_of, members_of
from carpool.model import Baseline, Baselines
from carpool.model.settings import OF_NO_EFFECT_ON_ROUTES
from carpool.planning.problem.data import ProblemData
from carpool.planning.solving.coalition_problem import (
    CoalitionPlan,
    CoalitionProblem,
    FleetFallback,
    KeptPlan,
)
from carpool.planning.solving.time_limit import time_limit_of
from carpool.solver import NO_GOODS, Trip

# A drive alone is searched anew under a time limit that is this much longer, lest it flatter sharing.
MUCH_LONGER = 1.5


def with_kept_baselines(
    coalitions: CoalitionProblem, data: ProblemData, earlier: Baselines
) -> CoalitionProblem:
    """The problem with those of the earlier baselines that still hold. `data` is that of its instance."""
    types = {truck.name: index for index, truck in enumerate(data.vehicle_types)}
    players = {name: player for player, name in enumerate(data.company_nodes)}
    kept, starts = {}, {}
    # A lone company's drive alone is the plan itself.
    for company in players.keys() & earlier.by_company.keys() if len(players) > 1 else ():
        old, nodes = earlier.by_company[company], _own_nodes(data, company)
        if time_limit_of(data) > MUCH_LONGER * old.time_limit_s:
            continue
        fallback, now = FleetFallback(old.fallback), [nodes.get(place) for place in old.places]
        trips = [
            Trip(types[truck], tuple(node for stop in stops if (node := now[stop]) is not None))
            for truck, stops in old.trips
            if truck in types
        ]
        if old.digest == _digest(data, company, list(nodes.values()), fallback):
            plan, left_out = CoalitionPlan(old.missing, fallback, old.cost, trips), old.left_out
            kept[players[company]] = KeptPlan(
                plan, {nodes[old.places[n]] for n in left_out}, old.time_limit_s, old.claim_factor
            )
        else:
            starts[players[company]] = trips
    costs = {
        mask_of(players[name] for name in members): figures
        for members, figures in earlier.by_coalition.items()
        if len(members) < len(players) and all(players.get(name) in kept for name in members)
    }
    return replace(coalitions, kept_plans=kept, kept_costs=costs, earlier_trips=starts)


def baselines_of(
    coalitions: CoalitionProblem,
    data: ProblemData,
    alone: Sequence[CoalitionPlan],
    claim_factors: Sequence[float],
    costs: Mapping[int, tuple[int, float]],
) -> Baselines:
    """The baselines to store with a plan. `costs` has the coalitions' metres and cents, by mask."""
    names, by_company = list(data.company_nodes), {}
    for player, (company, plan) in enumerate(zip(names, alone, strict=True)):
        nodes, kept = _own_nodes(data, company), coalitions.kept_plans.get(player)
        number = {node: index for index, node in enumerate(nodes.values())}
        left_out = set(data.company_nodes[company]).difference(coalitions.company_nodes[player])
        by_company[company] = Baseline(
            digest=_digest(data, company, list(nodes.values()), plan.fallback),
            places=tuple(nodes),
            claim_factor=claim_factors[player],
            time_limit_s=kept.time_limit_s if kept else time_limit_of(data),
            trips=tuple(
                (data.vehicle_types[truck].name, tuple(number[stop] for stop in stops if stop in number))
                for truck, stops in plan.trips
            ),
            left_out=tuple(sorted(number[node] for node in left_out)),
            missing=float(plan.missing),
            fallback=int(plan.fallback),
            cost=float(plan.cost),
        )
    groups = {
        frozenset(names[player] for player in members_of(mask)): figures
        for mask, figures in (coalitions.kept_costs | dict(costs)).items()
        if 1 < mask.bit_count() < len(names)
    }
    return Baselines(by_company, groups)


def _own_nodes(data: ProblemData, company: str) -> dict[str, int]:
    """The nodes of a company's tasks and stores, each under a name that stays the same in every version."""
    tasks = [*data.company_nodes[company], *data.smaller_portions.get(company, ())]
    goods = {data.nodes[task].goods for task in tasks} - {NO_GOODS}
    stores = [node for node in range(data.size, len(data.nodes)) if data.nodes[node].goods in goods]

    named, seen = {}, Counter[str]()
    for index in (*tasks, *stores):
        site = data.nodes[index].site
        seen[name := site.site_id if site.company else f"{site.lat},{site.lon}"] += 1
        named[f"{name}#{seen[name]}"] = index
    return dict(sorted(named.items()))


def _digest(data: ProblemData, company: str, nodes: Sequence[int], fallback: FleetFallback) -> str:
    """A hash of all that a company's drive alone depends on."""
    every = range(len(data.vehicle_types))
    types = every if fallback == FleetFallback.MORE_OF_ANY else data.types_at_hand(company)
    rules = _facts(data.settings, *OF_NO_EFFECT_ON_ROUTES, "max_trucks", "balance")
    facts: list[object] = [rules, data.day.speeds, data.times.shown]
    for node in (data.nodes[index] for index in nodes):
        windows = node.kind != "base" and data.times.windows[node.place]
        facts += [_facts(node.site, "name", "extras", "located", "matched"), dict(node.amounts), windows]
    digest = hashlib.sha256(ascii(facts).encode())
    for index in types:
        roads, ends = data.roads_of(index), [end for end in data.base_and_end[index] if end is not None]
        denied = [bool(data.denial(index, node)) for node in nodes]
        digest.update(ascii([_facts(data.vehicle_types[index], "extras"), denied]).encode())
        places = roads.numbers[[data.nodes[node].place for node in (*ends, *nodes)]]
        for table in (roads.travel.metres, roads.travel.seconds):
            digest.update(table[np.ix_(places, places)].astype(np.int32).tobytes())
    return digest.hexdigest()[:32]


def _facts(value: Any, *ignored: str) -> list[object]:
    """The fields that make two values of a dataclass equal, without the `ignored` and the blank ones."""
    named = ((each.name, getattr(value, each.name)) for each in fields(value) if each.compare)
    return [(name, fact) for name, fact in named if name not in ignored and fact is not None]
