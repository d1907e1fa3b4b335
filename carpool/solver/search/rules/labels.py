"""Drives a route with every useful choice of windows and breaks, by labelling.

A label stands for one such choice so far, and for all the starts that allow it. Labels that another beats in
every respect are dropped, which leaves a handful. In traffic, a label's drives are those of its first start.
"""

import math

from carpool.solver.compiled import inline, rule_subroutine
from carpool.solver.search.rules.driving_law import (
    count_break,
    count_driving,
    count_stay,
    driving_allowed,
    keeps_counts_below,
    missing_breaks,
    work_allowed,
)
from carpool.solver.search.rules.traffic import end_of_drive
from carpool.solver.search.state.records import (
    MOST_BREAKS,
    MOST_LABELS,
    NEVER,
    NONE,
    LabelRecord,
    RouteRecord,
    StateRecord,
    VehicleTypeRecord,
    VisitRecord,
)

# Where a label stands with its truck's own break. It set out before the break's window opened, or later,
# and has had none; it set out early and had it outside the window, so it must end before that closes; or
# it owes nothing.
EARLY, LATE, EARLY_AND_RESTED, DONE = range(4)
# How awkward a further break is, and one at the roadside. A break far from mid-trip adds less than 1.
FURTHER_BREAK, ROADSIDE = 1.0, 2.0


@rule_subroutine
def drive_route(state: StateRecord, route: RouteRecord, earliest: float, latest: float) -> float:
    """A route's least duration for a start between two times; infinite if it cannot be driven in time.

    The best label is left in `state.labelling.chosen`. Its start, as near as can be to the truck's preferred
    one, is left in `state.labelling.start`.
    """
    truck, labelling = state.trucks[route.truck], state.labelling
    labelling.wants_more, labelling.tries_more = False, labelling.polished or labelling.lenient
    _label_route(state, route, earliest, latest)
    if labelling.wants_more and not labelling.tries_more:
        labelling.tries_more = True
        _label_route(state, route, earliest, latest)
    least = (math.inf, math.inf, math.inf, math.inf)
    for index in range(labelling.count):
        label = labelling.labels[index]
        start = max(min(truck.preferred_start, label.latest_start), label.finish - label.duration, earliest)
        rank = (label.late, label.duration, abs(start - truck.preferred_start), label.awkwardness)
        if rank < least:
            least, labelling.chosen, labelling.start = rank, label, start
    return least[1]


@rule_subroutine
def _label_route(state: StateRecord, route: RouteRecord, earliest: float, latest: float) -> None:
    """Fills `state.labelling.labels` with the labels that reach the route's end."""
    truck, labelling, visit = state.trucks[route.truck], state.labelling, state.visits[route.start]
    labelling.count = labelling.pending_count = labelling.break_count = 0
    if truck.break_length:
        _set_out(state, truck, visit, EARLY, earliest, min(latest, truck.last_early_start))
        _set_out(state, truck, visit, LATE, max(earliest, truck.break_earliest), latest)
    else:
        _set_out(state, truck, visit, DONE, earliest, latest)
    middle, reach = _middle_of_work(state, route) if labelling.tries_more else (0.0, -1.0)
    done = visit.service
    while visit.next != NONE and labelling.count:
        node = visit.next
        visit = state.visits[node]
        for index in range(labelling.count):
            _begin_leg(state, labelling.labels[index], visit)
        labelling.count = 0
        off_middle = max(done - middle, middle - done - visit.way_time, 0.0)
        while labelling.pending_count:
            _advance(state, truck, node, off_middle / (middle + 1), off_middle <= reach)
        done += visit.way_time + visit.service


@inline
def _set_out(
    state: StateRecord,
    truck: VehicleTypeRecord,
    start: VisitRecord,
    phase: int,
    earliest: float,
    latest: float,
) -> None:
    """Adds the label of a truck that sets out between two times, if there is any time between them."""
    if earliest <= latest:
        label = state.labelling.labels[state.labelling.count]
        state.labelling.count += 1
        label.phase, label.last_break, label.latest_start = phase, NONE, latest
        label.finish = label.cautious = earliest + start.service
        label.duration, label.worked = start.service, truck.worked_before + start.service
        label.all_work, label.all_breaks = truck.all_work_before + start.service, truck.all_breaks_before
        label.driven, label.had_short_break = truck.driven_before, truck.had_short_break
        label.all_driving = label.standing = label.late = label.awkwardness = 0.0


@inline
def _middle_of_work(state: StateRecord, route: RouteRecord) -> tuple[float, float]:
    """Half a route's work, and how far from that moment a leg may be to count as mid-trip.

    Those are the legs that touch the middle third of the work, or the nearest if none does.
    """
    visit, half, nearest = state.visits[route.start], 0.0, math.inf
    done = visit.service
    while visit.next != NONE:
        half += (visit.service + state.visits[visit.next].way_time) / 2
        visit = state.visits[visit.next]
    visit = state.visits[route.start]
    while visit.next != NONE:
        visit = state.visits[visit.next]
        nearest = min(nearest, max(done - half, half - done - visit.way_time, 0.0))
        done += visit.way_time + visit.service
    return half, max(half / 3, nearest)


@inline
def _begin_leg(state: StateRecord, label: LabelRecord, visit: VisitRecord) -> None:
    """Makes a label pending, with the way to a visit before it."""
    label = _fork(state, label)
    driving = cautious = visit.way_time - visit.way_setup
    if state.has_traffic:
        driving = end_of_drive(state, visit.way_class, driving, label.finish) - label.finish
        if state.traffic.caution > 1:
            length = cautious * state.traffic.caution
            cautious = end_of_drive(state, visit.way_class, length, label.cautious) - label.cautious
        else:
            cautious = driving
    label.driving_left, label.margin_left, label.setup_left = driving, cautious - driving, visit.way_setup
    label.just_rested = False


@inline
def _fork(state: StateRecord, label: LabelRecord) -> LabelRecord:
    """A pending copy of a label."""
    labelling = state.labelling
    labelling.pending[labelling.pending_count] = label
    labelling.pending_count += 1
    return labelling.pending[labelling.pending_count - 1]


@inline
def _advance(
    state: StateRecord, truck: VehicleTypeRecord, node: int, off_middle: float, is_mid_trip: bool
) -> None:
    """Takes a pending label as far as the law allows without a break, which is mostly through the visit.

    Each break that it could take on the way makes another pending label.
    """
    labelling, visit = state.labelling, state.visits[node]
    labelling.pending_count -= 1
    labelling.current = labelling.pending[labelling.pending_count]
    label, is_end = labelling.current, visit.next == NONE
    if label.phase in (EARLY, EARLY_AND_RESTED) and label.cautious > truck.break_latest:
        return
    stretch = min(label.driving_left, driving_allowed(truck, label)) if truck.has_law else label.driving_left
    if label.phase == EARLY:
        _fork_breaks_in_window(state, truck, node, stretch)
    may_rest_mid_trip = is_mid_trip and label.phase <= LATE and truck.longest_without < math.inf
    # No break comes after the last drive.
    if is_end and label.driving_left:
        if may_rest_mid_trip:
            _fork_breaks_mid_trip(state, truck, node, off_middle)
        if truck.has_law and (labelling.polished or missing_breaks(truck, label, label.driving_left) > 0):
            _fork_lawful_breaks(state, truck, node, off_middle, 0.0)
    _drive(truck, label, stretch)
    if may_rest_mid_trip and not is_end and not label.driving_left:
        _fork_breaks_mid_trip(state, truck, node, off_middle)
    if truck.has_law and not _may_go_on(state, truck, node, off_middle):
        return
    _pass_time(label, label.setup_left)
    if is_end:
        _end_route(state, truck, visit)
    else:
        _serve(state, truck, visit)


@rule_subroutine
def _may_go_on(state: StateRecord, truck: VehicleTypeRecord, node: int, off_middle: float) -> bool:
    """Whether the law lets the current label begin its stay at the visit. Forks the breaks that may help.

    A break that is not yet due can help only where it might take the place of a wait, or as the last chance.
    """
    labelling, visit, label = state.labelling, state.visits[node], state.labelling.current
    if label.all_driving + label.driving_left > truck.daily_driving and not labelling.lenient:
        return False
    if label.driving_left:
        labelling.wants_more = True
        _fork_lawful_breaks(state, truck, node, off_middle + ROADSIDE, 0.0)
        return False
    if visit.next == NONE:
        missing = max(missing_breaks(truck, label, 0.0), 0.0)
        labelling.wants_more |= missing > 0
        label.late += missing
        return not missing or labelling.lenient
    stay = label.setup_left + visit.service
    fits = stay <= work_allowed(truck, label) or (labelling.lenient and not label.worked)
    labelling.wants_more |= not fits
    may_wait = label.finish < max(visit.opens, visit.released) or visit.closures_from < visit.closures_to
    is_last = state.visits[visit.next].next == NONE and missing_breaks(truck, label, stay) > 0
    if not fits or (
        labelling.tries_more and (may_wait or is_last or labelling.polished or truck.work_interrupts)
    ):
        _fork_lawful_breaks(state, truck, node, off_middle, stay)
    return fits


@rule_subroutine
def _fork_lawful_breaks(
    state: StateRecord, truck: VehicleTypeRecord, node: int, awkwardness: float, stay: float
) -> None:
    """Forks the current label with a break here and now, of each length that the law knows.

    `stay` is the work that follows at once, which under some laws makes up part of a break.
    """
    label = state.labelling.current
    if label.just_rested or not label.all_work:
        return
    if truck.work_interrupts:
        short = rest = math.inf
        full = truck.full_break - label.standing - stay
    else:
        short, rest, full = truck.short_break, truck.full_break - truck.short_break, truck.full_break
    for length in (short, rest, math.inf if label.had_short_break else full):
        if 0 < length < math.inf:
            rested = _fork(state, label)
            _note_break(state, rested, node, length, FURTHER_BREAK + awkwardness)
            _pass_time(rested, length)
            count_break(truck, rested, length)
            rested.just_rested = True


@rule_subroutine
def _fork_breaks_mid_trip(state: StateRecord, truck: VehicleTypeRecord, node: int, off_middle: float) -> None:
    """Forks the current label with its truck's own break here and now, whatever the break's window."""
    for longer in range(1 + _may_be_longer(truck)):
        length = truck.full_break if longer else truck.break_length
        rested = _fork(state, state.labelling.current)
        rested.phase = DONE if rested.phase == LATE else EARLY_AND_RESTED
        _note_break(state, rested, node, length, FURTHER_BREAK + off_middle)
        if state.labelling.notes_breaks:
            state.labelling.breaks[rested.last_break].is_trucks_own = True
        _pass_time(rested, length)
        count_break(truck, rested, length)


@inline
def _may_be_longer(truck: VehicleTypeRecord) -> bool:
    """Whether it may pay to lengthen the truck's own break to the law's full break."""
    return truck.has_law and truck.break_length < truck.full_break


@inline
def _fork_breaks_in_window(state: StateRecord, truck: VehicleTypeRecord, node: int, stretch: float) -> None:
    """Forks the current label with its truck's own break, in its window, on the next stretch of driving.

    Where on the stretch makes no difference to the time. To the law it does, and later is better.
    """
    labelling, label = state.labelling, state.labelling.current
    is_all = stretch == label.driving_left and stretch + label.setup_left <= work_allowed(truck, label)
    if not is_all and label.finish + stretch < truck.break_earliest:
        # The law calls for a break before the window opens.
        return
    for longer in range(1 + (_may_be_longer(truck) and labelling.tries_more)):
        length = truck.full_break if longer else truck.break_length
        rested, left = _fork(state, label), stretch
        if truck.has_law and label.cautious + stretch + label.margin_left <= truck.break_latest:
            _drive(truck, rested, stretch)
            left = 0.0
        _begin_by(rested, truck.break_latest)
        # The driver can park while waiting for the window.
        setup = rested.setup_left if is_all else 0.0
        if labelling.notes_breaks:
            begins = break_start(truck.break_earliest, truck.break_latest, rested.finish, left)
            off_middle = abs(begins - (truck.break_earliest + truck.break_latest) / 2) / (
                truck.break_latest + 1
            )
            _note_break(state, rested, node, length, FURTHER_BREAK + off_middle)
            noted = labelling.breaks[rested.last_break]
            noted.opens, noted.stretch, noted.setup, noted.is_trucks_own = (
                truck.break_earliest,
                left,
                setup,
                True,
            )
        if truck.has_law:
            count_break(truck, rested, length)
        _drive(truck, rested, left)
        _pass_time(rested, setup)
        count_stay(truck, rested, setup)
        _wait_until(rested, truck.break_earliest)
        _pass_time(rested, length)
        rested.phase, rested.setup_left = DONE, rested.setup_left - setup


@inline
def break_start(opens: float, closes: float, now: float, stretch: float) -> float:
    """When a break with a window begins, on a stretch of driving that could begin `now`.

    It is at a kerb for choice: before leaving, or else on arriving.
    """
    return now if now >= opens else max(opens, now + stretch if now + stretch <= closes else 0.0)


@inline
def _note_break(state: StateRecord, label: LabelRecord, node: int, length: float, awkwardness: float) -> None:
    """Adds a break here and now to a label's list, if breaks are being noted."""
    labelling = state.labelling
    if labelling.notes_breaks:
        # Polishing that overflows the list is given up; other passes note far fewer.
        index = min(labelling.break_count, MOST_BREAKS - 1)
        noted, labelling.break_count = labelling.breaks[index], labelling.break_count + 1
        noted.earlier, noted.visit, noted.length = label.last_break, node, length
        noted.driving_left, noted.is_trucks_own = label.driving_left, False
        noted.opens = noted.stretch = noted.setup = 0.0
        label.last_break = index
        label.awkwardness += awkwardness * labelling.polished


@inline
def _drive(truck: VehicleTypeRecord, label: LabelRecord, driving: float) -> None:
    """Drives a label so much further. The margin on a leg comes with its first stretch."""
    _pass_time(label, driving)
    label.driving_left -= driving
    if driving:
        label.cautious, label.margin_left = label.cautious + label.margin_left, 0.0
        if truck.has_law:
            count_driving(label, driving)
            label.just_rested = False


@inline
def _pass_time(label: LabelRecord, time: float) -> None:
    label.finish += time
    label.cautious += time
    label.duration += time


@inline
def _begin_by(label: LabelRecord, closes: float) -> None:
    """Keeps only the label's starts from which what comes now begins in time."""
    label.latest_start = min(label.latest_start, closes - label.duration - (label.cautious - label.finish))


@inline
def _wait_until(label: LabelRecord, opens: float) -> None:
    label.duration = max(label.duration, opens - label.latest_start)
    label.finish, label.cautious = max(label.finish, opens), max(label.cautious, opens)


@inline
def _serve(state: StateRecord, truck: VehicleTypeRecord, visit: VisitRecord) -> None:
    """Takes the current label through a visit's service, once for each window that is still open."""
    labelling, opens = state.labelling, visit.opens
    for index in range(visit.closures_from, visit.closures_to + 1):
        is_last = index == visit.closures_to
        opens, closes = max(opens, visit.released), visit.closes if is_last else state.closures[index].begins
        late = max(labelling.current.cautious, opens) - closes
        if late <= 0 or (is_last and labelling.lenient):
            label = labelling.current
            if not is_last:
                labelling.pending[labelling.pending_count] = label
                label = labelling.pending[labelling.pending_count]
            label.late += max(late, 0.0)
            _begin_by(label, closes + max(late, 0.0))
            _wait_until(label, opens)
            _pass_time(label, visit.service)
            if truck.has_law:
                count_stay(truck, label, label.setup_left + visit.service)
            _keep(state, truck, label)
        opens = state.closures[index].ends


@inline
def _end_route(state: StateRecord, truck: VehicleTypeRecord, end: VisitRecord) -> None:
    """Keeps the current label, which is at the route's end, if it is in time and owes no break."""
    labelling, label = state.labelling, state.labelling.current
    closes = NEVER if labelling.lenient else end.closes
    if label.phase in (EARLY, EARLY_AND_RESTED):
        closes = min(closes, truck.break_latest)
    if label.cautious > closes:
        return
    if label.phase <= LATE and label.duration > truck.longest_without:
        labelling.wants_more = True
        return
    _begin_by(label, closes)
    _keep(state, truck, label)


@inline
def _keep(state: StateRecord, truck: VehicleTypeRecord, label: LabelRecord) -> None:
    """Adds a label to those that have left the visit, unless one beats it. Drops those that it beats."""
    labelling, count = state.labelling, 0
    for index in range(labelling.count):
        if _beats(truck, labelling.labels[index], label):
            return
    for index in range(labelling.count):
        if not _beats(truck, label, labelling.labels[index]):
            if count < index:
                labelling.labels[count] = labelling.labels[index]
            count += 1
    if count < MOST_LABELS:
        labelling.labels[count] = label
        count += 1
    labelling.count = count


@inline
def _beats(truck: VehicleTypeRecord, label: LabelRecord, other: LabelRecord) -> bool:
    """Whether a label is at least as good as another in every respect."""
    return (
        label.phase == other.phase
        and label.finish <= other.finish
        and label.duration <= other.duration
        and label.latest_start >= other.latest_start
        and label.cautious <= other.cautious
        and label.late <= other.late
        and label.awkwardness <= other.awkwardness
        and (not truck.has_law or keeps_counts_below(truck, label, other))
    )
