"""Splits the plan's metres and money in each way, and finds who would rather leave."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from carpool import games
from carpool.games import Game, Sample, Shares
from carpool.planning.allocation import costing, verdicts
from carpool.planning.allocation.alternatives import Alternatives
from carpool.planning.allocation.shares import proportional_cents, proportional_shares
from carpool.planning.plan_data import Fairness, Share, Split
from carpool.planning.problem.commission import Commission
from carpool.planning.route import Route
from carpool.planning.settings import SPLITS
from carpool.roads import Travel

# A whole share is up to a metre or a cent from the exact one. That is no reason to leave.
ROUNDING = 1


def share_out(
    commission: Commission,
    travel: Travel,
    routes: Sequence[Route],
    alone: Sequence[Route],
    alternatives: Alternatives,
) -> tuple[tuple[Share, ...], Fairness]:
    settings, sample = commission.settings, alternatives.sample
    shares = proportional_shares(routes, alone)
    names = [share.company for share in shares]
    metres, money = _games(commission, travel, alternatives)

    def split_by(method: str) -> Split:
        if method == "proportional":
            exact, errors = np.array([share.share_m for share in shares], np.float64), None
        else:
            exact, errors = _solve(method, metres, sample)
        whole = _whole(exact, metres)
        leavers, gain = games.most_aggrieved(metres, whole, ROUNDING)
        return Split(
            method=method,
            metres=whole,
            cents=_whole(cents_by(method, exact, money), money) if money else None,
            error_m=None if errors is None else tuple(round(error) for error in errors.tolist()),
            leavers=tuple(names[player] for player in games.members_of(leavers)),
            leavers_gain_m=round(gain),
            note=verdicts.approximation_note(method, sample),
        )

    def cents_by(method: str, exact_m: Shares, money: Game) -> Shares:
        if not settings.cost_per_hour:
            return exact_m * costing.cents(1, 0, settings)
        if method == "proportional":
            return np.array(proportional_cents(routes, alone, settings))
        return _solve(method, money, sample)[0]

    others = [method for method in SPLITS if sample and method != settings.split]
    splits = tuple(map(split_by, [settings.split, *others]))
    chosen = splits[0]
    # A split that nobody leaves shows that the core is not empty, but only if every coalition was asked.
    least_gain = games.least_core(metres) if sample and all(split.leavers for split in splits) else 0
    fairness = Fairness(
        splits=splits,
        coalitions=len(metres.costs),
        complete=metres.complete,
        core_empty=True if least_gain > 0 else False if metres.complete else None,
    )
    verdict = verdicts.verdict(fairness, least_gain)
    if money and chosen.cents and settings.cost_per_hour:
        leavers, gain = games.most_aggrieved(money, chosen.cents, ROUNDING)
        verdict += " " + verdicts.in_money([names[player] for player in games.members_of(leavers)], gain)
    billed = tuple(
        replace(
            share,
            share_m=chosen.metres[player],
            alone_cents=round(money.alone[player]) if money else None,
            share_cents=chosen.cents[player] if chosen.cents else None,
        )
        for player, share in enumerate(shares)
    )
    return billed, replace(fairness, verdict=verdict)


def _games(commission: Commission, travel: Travel, alternatives: Alternatives) -> tuple[Game, Game | None]:
    """In metres, and in cents if there is a price."""
    settings, plans, players = commission.settings, alternatives.plans, len(commission.sites.companies)
    metres = {mask: costing.metres_of(cycles, commission, travel) for mask, cycles in plans.items()}
    if settings.cost_per_km is None and settings.cost_per_hour is None:
        return Game(players, metres), None
    cents = {}
    for mask, cycles in plans.items():
        seconds = costing.seconds_of(cycles, commission, travel) if settings.cost_per_hour else 0
        cents[mask] = costing.cents(metres[mask], seconds, settings)
    return Game(players, metres), Game(players, cents)


def _solve(method: str, game: Game, sample: Sample | None) -> tuple[Shares, Shares | None]:
    """The exact shares, and their standard errors if they are estimates."""
    if method == "shapley" and sample and sample.orders:
        return games.sampled_shapley(game, sample.orders)
    solvers = {"shapley": games.shapley, "nucleolus": games.nucleolus, "equal-profit": games.equal_profit}
    return solvers[method](game), None


def _whole(exact: Shares, game: Game) -> tuple[int, ...]:
    return games.whole_shares(exact, round(game.total), [round(cost) for cost in game.alone.tolist()])
