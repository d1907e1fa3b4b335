"""Puts the waiting sites back where they cost least, and decides whether the step stands."""

import math

from carpool.solver.compiled import stage, step
from carpool.solver.search.chain import unused_route
from carpool.solver.search.chance import below, uniform
from carpool.solver.search.ledger import absence_price, commit, leave_out, roll_back, take_out, worsening
from carpool.solver.search.lookup import listed
from carpool.solver.search.placing import moves_alone, partner_of, place, route_for_group
from carpool.solver.search.repair import repair_changed
from carpool.solver.search.rules.order import leads
from carpool.solver.search.state import LEFT_OUT, ORDERS, OUT, WAITING, State


@stage
def settle(state: State, allowance: float, refill: bool) -> None:
    """Ends a step: keeps it if it can be completed for no more than the allowance, and else undoes it."""
    complete = allowance > -math.inf
    if complete:
        repair_changed(state)
        if refill:
            complete = _recreate(state, allowance)
    if complete:
        _leave_out_the_rest(state)
    if complete and worsening(state) <= allowance:
        commit(state)
    else:
        roll_back(state)


@stage
def _recreate(state: State, allowance: float) -> bool:
    """Gives up as soon as the allowance is spent."""
    state.blink = 0.0 if allowance == math.inf else state.tuning[2]
    _sort_waiting(state)
    # A few sites may be worth a detour together, though none is alone.
    generosity = 1.0 if uniform(state.dice) < 0.5 else 1.0 + state.tuning[3] * uniform(state.dice)
    for index in range(state.waiting_count):
        node = state.waiting[index]
        site = state.visits[node]
        if site.route != OUT or site.fate != WAITING:
            continue
        partner, group = partner_of(state, node), state.groups[site.group]
        worth = absence_price(state, site) + (
            0.0 if partner == OUT else absence_price(state, state.visits[partner])
        )
        slack = allowance - worsening(state)
        if slack < 0:
            return False
        route_id, anywhere = (
            group.route if group.present else OUT,
            not group.present and moves_alone(state, node),
        )
        if not group.present and node == state.pioneer:
            route_id = unused_route(state, below(state.dice, state.kinds))
        if not group.present and not anywhere and route_id == OUT:
            route_id = route_for_group(state, node)
        limit = min(slack, worth * generosity) if anywhere or not site.importance else slack
        if (anywhere or route_id != OUT) and place(state, node, route_id, limit + 1e-9 * abs(limit) + 1e-12):
            continue
        leave_out(state, site)
        if partner != OUT:
            leave_out(state, state.visits[partner])
    return state.missing_price * (state.now.missing - state.saved.missing) <= allowance


@stage
def _sort_waiting(state: State) -> None:
    """By priority; then pickups first, last or in their turn; then by chance or by a trait."""
    order = below(state.dice, ORDERS) if uniform(state.dice) > state.tuning[4] else OUT
    leaders = below(state.dice, 3) - 1
    for index in range(state.waiting_count):
        site = state.visits[state.waiting[index]]
        chance = uniform(state.dice)
        site.key = chance if order == OUT else site.orders[order] + 1e-6 * chance
        site.key += 2 * leaders * (leads(site) and site.mate == OUT) - 8 * site.level
        if state.waiting[index] == state.pioneer:
            site.key = -math.inf
    # Shell's sort: as quick as any for a step's few sites, and quick enough for a whole plan's.
    gap = state.waiting_count
    while gap > 1:
        gap = gap // 3 + 1 if gap > 16 else 1
        for index in range(gap, state.waiting_count):
            node = state.waiting[index]
            at = index
            while at >= gap and state.visits[state.waiting[at - gap]].key > state.visits[node].key:
                state.waiting[at] = state.waiting[at - gap]
                at -= gap
            state.waiting[at] = node


@stage
def _leave_out_the_rest(state: State) -> None:
    """The sites that still wait, with the deliveries that then lack a pickup and the pickups of nothing."""
    again = True
    while again:
        mark = state.journal_count
        for index in range(state.waiting_count):
            site = state.visits[state.waiting[index]]
            if site.route != OUT:
                continue
            if site.fate != LEFT_OUT:
                leave_out(state, site)
            for slot in range(site.earlier_from, site.later_to):
                if slot >= site.later_from or not _has_later(state, listed(state, slot)):
                    take_out(state, listed(state, slot))
        repair_changed(state)
        again = state.journal_count > mark


@step
def _has_later(state: State, node: int) -> bool:
    site = state.visits[node]
    slot = site.later_from
    while slot < site.later_to and state.visits[listed(state, slot)].route == OUT:
        slot += 1
    return slot < site.later_to
