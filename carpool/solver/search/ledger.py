"""The sites that are on no route, what the plan scores, and the end of a step: kept or undone."""

from carpool.solver.compiled import stage, step
from carpool.solver.search.chain import remove, undo_to
from carpool.solver.search.lookup import listed
from carpool.solver.search.state import CALLS, LEFT_OUT, OUT, UNTOUCHED, WAITING, State, Visit


@stage
def take_out(state: State, node: int) -> None:
    """A site then waits to be put back. Of a pair that is a whole group, both do, so that it can move."""
    visit = state.visits[node]
    if visit.route == OUT:
        return
    remove(state, node)
    if visit.handling != CALLS:
        _wait(state, node)
        if visit.mate != OUT and state.visits[visit.mate].route != OUT and group_size(state, visit) == 2:
            remove(state, visit.mate)
            _wait(state, visit.mate)


@step
def group_size(state: State, site: Visit) -> int:
    return state.groups[site.group].members_to - state.groups[site.group].members_from


@step
def recall(state: State, node: int) -> None:
    """Gives an absent site another try, and with it the absent ones of its group."""
    group = state.groups[state.visits[node].group]
    for index in range(group.members_from, group.members_to):
        site = state.visits[listed(state, index)]
        if site.absent_at != OUT and site.fate == UNTOUCHED:
            _charge(state, site, -1.0)
            _wait(state, listed(state, index))


@step
def _wait(state: State, node: int) -> None:
    if state.visits[node].fate == UNTOUCHED:
        state.waiting[state.waiting_count] = node
        state.waiting_count += 1
    state.visits[node].fate = WAITING


@step
def leave_out(state: State, site: Visit) -> None:
    site.fate = LEFT_OUT
    _charge(state, site, 1.0)


@step
def _charge(state: State, site: Visit, times: float) -> None:
    state.now.missing += times * site.importance
    state.now.cost += times * site.prize
    state.now.pressure += times * site.pressure


@step
def absence_price(state: State, site: Visit) -> float:
    return state.missing_price * site.importance + site.prize + site.pressure


@step
def worsening(state: State) -> float:
    """What the step has cost so far."""
    now, saved = state.now, state.saved
    absences = state.missing_price * (now.missing - saved.missing) + (now.pressure - saved.pressure)
    return absences + (now.cost - saved.cost)


@stage
def commit(state: State) -> None:
    for index in range(state.waiting_count):
        node = state.waiting[index]
        site = state.visits[node]
        if site.route == OUT and site.absent_at == OUT:
            site.absent_at, state.absent[state.absent_count] = state.absent_count, node
            state.absent_count += 1
        elif site.route != OUT and site.absent_at != OUT:
            state.absent_count -= 1
            last = state.absent[state.absent_count]
            state.absent[site.absent_at], state.visits[last].absent_at = last, site.absent_at
            site.absent_at = OUT
    for index in range(state.journal_count):
        for node in (state.journal[index].visit, state.journal[index].previous):
            if not state.kept[node].outdated:
                state.kept[node].outdated, state.outdated[state.outdated_count] = True, node
                state.outdated_count += 1
    now, saved, best = state.now, state.saved, state.best
    saved.missing, saved.cost, saved.pressure = now.missing, now.cost, now.pressure
    if now.missing < best.missing or (now.missing == best.missing and now.cost < best.cost * (1 - 1e-13)):
        best.missing, best.cost = now.missing, now.cost
        for index in range(state.outdated_count):
            kept, visit = state.kept[state.outdated[index]], state.visits[state.outdated[index]]
            kept.next, kept.place, kept.outdated = visit.next, visit.place, False
        state.outdated_count = 0
    _end_step(state)


@stage
def roll_back(state: State) -> None:
    undo_to(state, 0)
    for index in range(state.changed_count):
        route = state.routes[state.changed[index]]
        route.cost, route.weight = route.saved_cost, route.saved_weight
    now, saved = state.now, state.saved
    now.missing, now.cost, now.pressure = saved.missing, saved.cost, saved.pressure
    _end_step(state)


@step
def _end_step(state: State) -> None:
    for index in range(state.waiting_count):
        state.visits[state.waiting[index]].fate = UNTOUCHED
    for index in range(state.changed_count):
        state.routes[state.changed[index]].changed = False
    state.waiting_count = state.changed_count = state.journal_count = 0
    state.step, state.pioneer = state.step + 1, OUT


@step
def raise_pressure(state: State) -> None:
    """The longer a site stays out, the more it is worth pushing others out for."""
    for index in range(state.absent_count):
        site = state.visits[state.absent[index]]
        if site.importance:
            site.pressure += state.pressure_rise
            state.now.pressure += state.pressure_rise
    state.saved.pressure = state.now.pressure
