"""Splits the plan's metres and money in each way, and finds who would rather leave."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from carpool import games
from carpool.games import Game, Sample, Shares
from carpool.model import Fairness, Route, Share, Split
from carpool.model.settings import SPLITS
from carpool.model.shares import SHARE_ROUNDING, Shortfall, shortfall_note
from carpool.planning.allocation import verdicts
from carpool.planning.allocation.alternatives import Alternatives
from carpool.planning.allocation.proportional import Alone, proportional_cents, proportional_metres
from carpool.planning.evaluation.evaluate import metres_and_cents
from carpool.planning.problem.data import ProblemData
from carpool.planning.solving.coalition_problem import CoalitionPlan, FleetFallback


def share_out(
    data: ProblemData,
    routes: Sequence[Route],
    alone: Alone,
    alternatives: Alternatives,
    costs: Mapping[int, tuple[int, float]],
) -> tuple[tuple[Share, ...], Fairness]:
    """Each company's share under the chosen split, and how fair that and the other splits are.

    `data` is the problem of the alternatives' trips, and `alone` has each company's routes on its own.
    `costs` are the `coalition_costs`.
    """
    settings, sample, names = data.settings, alternatives.sample, list(alone)
    metres, cents = (
        Game(len(names), {mask: each[which] for mask, each in costs.items()}) for which in (0, 1)
    )
    money = cents if data.day.priced else None
    bill = sum(route.cost_cents or 0 for route in routes)
    # With one price per kilometre and no other, the bill follows the metres.
    rates, *other_rates = {truck.rates for truck in data.vehicle_types}
    by_metres = not other_rates and not any(rates._replace(per_metre=0))
    # Companies stay or leave for what the plan saves them.
    in_money = settings.optimize == "cost"
    judged = money if money and in_money else metres

    def split_by(method: str) -> Split:
        if method == "proportional":
            exact, errors = np.array(proportional_metres(routes, alone), np.float64), None
        else:
            exact, errors = _unrounded_shares(method, metres, sample)
        whole = _rounded_shares(exact, round(metres.total), metres)
        cents = _rounded_shares(cents_by(method, exact, money), bill, money) if money else None
        leavers, gain = games.blocking_coalition(
            judged, cents if cents and in_money else whole, SHARE_ROUNDING
        )
        return Split(
            method=method,
            metres=whole,
            cents=cents,
            error_m=None if errors is None else tuple(round(error) for error in errors.tolist()),
            leavers=tuple(names[player] for player in games.members_of(leavers)),
            leavers_gain_m=0 if in_money else round(gain),
            leavers_gain_cents=round(gain) if in_money else None,
            note=verdicts.approximation_note(method, sample),
        )

    def cents_by(method: str, exact_m: Shares, money: Game) -> Shares:
        if by_metres:
            return exact_m * rates.per_metre
        if method == "proportional":
            return np.array(proportional_cents(routes, alone, alternatives.claim_factors), np.float64)
        if method == "equal-profit":
            return games.equal_profit(money, money.alone * alternatives.claim_factors)
        return _unrounded_shares(method, money, sample)[0]

    others = [method for method in SPLITS if sample and method != alternatives.split]
    splits = tuple(map(split_by, [alternatives.split, *others]))
    chosen = splits[0]
    has_groups = bool(sample) or len(costs) > len(names) + 1
    # A split that nobody leaves shows that the core is not empty, but only if every coalition was asked.
    least_gain = games.least_core(judged) if has_groups and all(split.leavers for split in splits) else 0
    fairness = Fairness(
        splits=splits,
        coalitions=len(metres.costs),
        complete=metres.complete,
        core_empty=True if least_gain > 0 else False if metres.complete else None,
    )
    verdict = verdicts.verdict(fairness, least_gain, has_groups=has_groups)
    if money and chosen.cents and not by_metres and not in_money:
        leavers, gain = games.blocking_coalition(money, chosen.cents, SHARE_ROUNDING)
        priced = "the trucks" if data.day.fleet else "the hours"
        verdict += " " + verdicts.in_money(
            [names[player] for player in games.members_of(leavers)], gain, priced
        )

    def share_of(player: int, name: str) -> Share:
        own, shortfall = alone[name], _shortfall(alternatives.alone[player])
        return Share(
            company=name,
            sites=len(
                {s.site.site_id for route in routes for s in route.site_stops if s.site.company == name}
            ),
            route_ids=tuple(route.id for route in routes if name in route.companies),
            alone_totals=tuple(route.totals for route in own),
            alone_routes=tuple(own),
            share_m=chosen.metres[player],
            alone_cents=round(sum(route.exact_cents for route in own)) if money else None,
            share_cents=chosen.cents[player] if chosen.cents else None,
            own_trucks_cents=sum(route.cost_cents or 0 for route in routes if route.truck.company == name),
            shortfall=shortfall,
            note=shortfall_note(name, shortfall, [route.truck.name for route in own], data.vehicle_types),
        )

    shares = tuple(share_of(player, name) for player, name in enumerate(names))
    return shares, replace(fairness, verdict=verdict)


def _shortfall(plan: CoalitionPlan) -> Shortfall | None:
    """What a company lacks to drive alone; None if it manages with the trucks at hand."""
    if plan.missing:
        return "orders"
    if plan.fallback == FleetFallback.AT_HAND:
        return None
    return "hired_trucks" if plan.fallback == FleetFallback.MORE_HIRED else "any_trucks"


def coalition_costs(
    data: ProblemData, routes: Sequence[Route], alternatives: Alternatives
) -> dict[int, tuple[int, float]]:
    """By mask, the metres and exact cents of each coalition. Those of all companies are the routes'."""
    measure, everyone = cache(partial(metres_and_cents, data)), (1 << len(alternatives.alone)) - 1
    costs = {
        mask: (sum(measure(trip)[0] for trip in plan.trips), sum(measure(trip)[1] for trip in plan.trips))
        for mask, plan in alternatives.plans.items()
        if mask != everyone
    }
    costs[everyone] = sum(route.distance_m for route in routes), sum(route.exact_cents for route in routes)
    return dict(sorted({**costs, **alternatives.kept_costs}.items()))


def _unrounded_shares(method: str, game: Game, sample: Sample | None) -> tuple[Shares, Shares | None]:
    """The unrounded shares of a game under a split, and their standard errors if they are estimates."""
    if method == "shapley" and sample and sample.permutations:
        return games.sampled_shapley(game, sample.permutations)
    solvers = {"shapley": games.shapley, "nucleolus": games.nucleolus, "equal-profit": games.equal_profit}
    return solvers[method](game), None


def _rounded_shares(exact: Shares, total: int, game: Game) -> tuple[int, ...]:
    """The shares rounded to whole metres or cents that add up to the total."""
    return games.whole_shares(exact, total, [round(cost) for cost in game.alone.tolist()])
