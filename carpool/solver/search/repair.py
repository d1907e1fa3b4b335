"""Makes changed routes keep the rules again, by taking out the stops that break them."""

from carpool.solver.compiled import rule_stage, stage, step
from carpool.solver.search.chain import remove
from carpool.solver.search.chance import below
from carpool.solver.search.ledger import take_out
from carpool.solver.search.rules.assessment import assess
from carpool.solver.search.rules.loads import assign_calls
from carpool.solver.search.state import CALLS, COLLECTS, DELIVERS, OUT, Route, State


@stage
def repair_changed(state: State) -> None:
    index = 0
    while index < state.changed_count:
        route = state.routes[state.changed[index]]
        while route.stale:
            culprit, mark = assess(state, route), state.journal_count
            if culprit != OUT and state.stored and not state.one_load:
                drop_strays(state, route)
            if culprit != OUT and state.journal_count == mark:
                take_out(state, _scapegoat(state, route, culprit))
        index += 1


@rule_stage
def drop_strays(state: State, route: Route) -> None:
    """Takes out the calls that serve no site, and the sites that no call serves."""
    assign_calls(state, route)
    node = state.visits[route.start].next
    while node != route.end:
        visit = state.visits[node]
        following = visit.next
        if visit.handling == CALLS and not visit.served:
            remove(state, node)
        elif visit.handling in (DELIVERS, COLLECTS) and visit.call == OUT:
            take_out(state, node)
        node = following


@step
def _scapegoat(state: State, route: Route, culprit: int) -> int:
    """The culprit if it is a site. For a call, one of the sites that it serves; else any stop."""
    visit = state.visits[culprit]
    if culprit < state.sites:
        return culprit
    chosen, choices, node = OUT, 0, state.visits[route.start].next
    by_call = culprit != route.end and visit.handling == CALLS and visit.served > 0
    while node != route.end:
        if not by_call or (node < state.sites and state.visits[node].call == culprit):
            choices += 1
            if below(state.dice, choices) == 0:
                chosen = node
        node = state.visits[node].next
    return chosen
