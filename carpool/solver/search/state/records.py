"""Everything that the search knows and changes, as one record.

A record is passed to compiled code as a single pointer, and its fields have names. Its arrays have a fixed
length, of which only the part in use is ever given memory.
"""

from typing import Annotated, Any

import numpy as np

from carpool.solver.problem.demands import MOST_CLASSES, MOST_PERIODS

# No visit, route or place.
NONE = -1
# Stands for a time that is never reached, so that infinity can stand for being too late.
NEVER = 1e300
MOST_VISITS, MOST_ROUTES, MOST_TRUCKS, MOST_UNITS, MOST_LABELS = 2**17, 2**15, 2**12, 8, 64
MOST_BREAKS = 2**16
# What a visit does with goods of a store.
NOTHING, DELIVERS, COLLECTS, CALLS = range(4)
# A site's status during a step.
UNTOUCHED, WAITING, PLACED, LEFT_OUT = range(4)
# The keys by which waiting sites can be sorted, and the detours to stores that a route caches.
SORT_KEYS, MOST_CACHED_DETOURS = 6, 16


def _record(whole: str = "", real: str = "", flags: str = "", **nested: Any) -> np.dtype:
    """An aligned record dtype with these integer, float and boolean fields, then the nested ones."""
    dtypes = ((whole, "i8"), (real, "f8"), (flags, "?"))
    plain = [(name, dtype) for names, dtype in dtypes for name in names.split()]
    return np.dtype([*plain, *nested.items()], align=True)


# A site, a call at a store, or an end of a route. The first visits are the instance's rows, in order.
VISIT = np.dtype(
    [
        # Its neighbours on its route, and a number that grows along the route.
        *((name, "i8") for name in ("next", "previous", "place", "route", "rank")),
        # The weight of the way here from the previous visit, and its time with the setup. In traffic, that is
        # the time on the route's earliest schedule.
        *((name, "f8") for name in ("leg", "drive")),
        # The route up to here, and from here on: see HeadSegment and TailSegment.
        *((name, "f8") for name in ("ready", "deadline", "ready_after_break", "deadline_before_break")),
        # The least that the site being placed adds to the way, anywhere after this visit.
        ("least_detour", "f8"),
        # Whether that site would fit in the truck if it came next.
        ("has_room", "?"),
        ("setup", "f8"),
        *((name, "i8") for name in ("handling", "goods")),
        *((name, "f8") for name in ("head_duration", "latest_start", "tail_duration", "earliest_end")),
        # The way here, whatever the hour: see Way.
        *((name, "f8") for name in ("way_time", "way_setup")),
        ("way_class", "i8"),
        # From the first window's opening to the last one's closing, less the closures between them.
        *((name, "f8") for name in ("opens", "closes", "service", "released")),
        *((name, "i8") for name in ("door", "origin", "closures_from", "closures_to")),
        # The call that serves a site, and how many sites a call serves.
        *((name, "i8") for name in ("call", "served", "flows_from", "flows_to")),
        ("load", "f8", MOST_UNITS),
        ("amount", "f8", MOST_UNITS),
        *((name, "f8") for name in ("release", "extra")),
        # Mates are a pickup and its only delivery, if the delivery's other predecessors are the pickup's too.
        *((name, "i8") for name in ("group", "mate", "earlier_from", "later_from", "later_to")),
        # What leaving the site out counts for, and costs; and its place among the unassigned ones.
        *((name, "f8") for name in ("importance", "prize", "penalty_weight", "level", "key")),
        *((name, "i8") for name in ("unassigned_at", "status", "freed_in")),
        # The route that it had in the starting plan, which it pays a penalty to leave, or NONE.
        ("earlier_route", "i8"),
        *((name, "f8") for name in ("due", "late_cost")),
        *((name, "i8") for name in ("kind", "shuns")),
        ("sort_keys", "f8", SORT_KEYS),
    ],
    align=True,
)
# The least that a further call at a store adds to a route's way; infinite if there is no time for one.
CACHED_DETOUR = _record(whole="store", real="detour")
# One truck's route: a linked list of visits between its own start and end.
ROUTE = _record(
    # Only the legs from the visit `changed_from` to `changed_to` are new since the windows were assessed.
    # `stocked` has a bit set for each kind of goods that it calls for; kinds may share a bit.
    # `cached` has one for each of its `cached_detours` that still holds.
    # `reassigned` counts its sites that had another route in the starting plan.
    # `kinds` and `shuns` have the bits of all its sites: see `Instance.rivals`.
    whole=(
        "truck start end stops calls stocked cached reassigned slot seen_in changed_from changed_to "
        "kinds shuns"
    ),
    # `least_duration` leaves out breaks and closures. `estimate` has them, but in traffic it takes every
    # drive to last as long as on the earliest schedule.
    # `service` is that of all its stops. `work_cost` is what a further second of work adds to its fixed cost,
    # and `weight_cost` is its truck's with that included. `cost` is `surcharge` above the true cost, and was
    # `kept_surcharge` above it after the last step that stood.
    real=(
        "weight cost saved_weight saved_cost duration least_duration estimate service work_cost weight_cost "
        "surcharge kept_surcharge late_cost"
    ),
    flags="changed stale",
    peak=("f8", MOST_UNITS),
    cached_detours=(CACHED_DETOUR, MOST_CACHED_DETOURS),
)
# A vehicle type. Its routes are listed in `slots` from `first_slot` on, those in use first.
VEHICLE_TYPE = _record(
    # Unless `numbers` is 0, it has each place's row in tables of whole numbers with so many bytes each.
    whole="weights times classes barred rows numbers weight_bytes time_bytes count first_slot in_use",
    # A trip that sets out after `last_early_start` takes no break in the break's window.
    real=(
        "fixed_cost weight_cost time_cost max_duration preferred_start "
        "least_paid overtime_from overtime_cost even_from even_cost "
        # What the search charges in place of the fixed cost: for any trip, and for a full day's work.
        "opening_cost day_cost working_time "
        "break_length break_earliest break_latest longest_without last_early_start "
        "longest_drive full_break daily_driving short_break longest_work long_day "
        "driven_before worked_before all_work_before all_breaks_before"
    ),
    # Duration counts if it is limited or paid for, or under a law. It matters if segments must follow it.
    # `late_trips_are_short` says that a trip which sets out in the break's window or later never needs it.
    flags=(
        "loops duration_counts duration_matters late_trips_are_short symmetric avoids_traffic has_law "
        "work_interrupts had_short_break has_time_terms"
    ),
    capacity=("f8", MOST_UNITS),
)
# A group's range in the table of lists, how many of its sites are assigned, and to which route.
GROUP = _record(whole="members_from members_to assigned route seen_in")
# One kind of goods: its stores' range in the table of lists, and running totals of a pass along a route.
GOODS = _record(whole="stores_from stores_to call sites seen_in", real="amount released")
# A load between a site and a partner: positive at the pickup, negative at the delivery.
FLOW = _record(whole="partner", amount=("f8", MOST_UNITS))
# The time between two windows of one place.
CLOSURE = _record(real="begins ends")
# One change to a route: a visit went in after `previous`, or came out from there.
CHANGE = _record(whole="visit previous rank", flags="went_in")
# A visit as the best plan has it.
BEST_VISIT = _record(whole="next place", flags="outdated")
# One way to drive a route so far: see rules/labels.py.
LABEL = _record(
    # Where it stands with its truck's break, and the last of its breaks, if they are being noted.
    whole="phase last_break",
    real=(
        # The time now, on the earliest start; the same with the margin; and that start's least duration.
        "finish cautious duration latest_start "
        # What is still to do on this leg: driving, the margin on it, and setup.
        "driving_left margin_left setup_left "
        # Since the last break that counts; in the whole day; and since the truck last moved.
        "driven worked all_driving all_work all_breaks standing "
        "late awkwardness"
    ),
    flags="had_short_break just_rested",
)
# A break on the way to a visit. It starts no earlier than `opens`, on a stretch of driving and then setup.
BREAK = _record(whole="earlier visit", real="length opens driving_left stretch setup", flags="is_trucks_own")
# The speeds of `Traffic`. `period_at` has the period at each of a row of evenly spaced moments.
TRAFFIC = _record(
    whole="periods",
    real="origin moments_per_time caution last_change",
    flags="whole_seconds",
    ends=("f8", MOST_PERIODS),
    period_at=("i8", MOST_PERIODS),
    speeds=("f8", (MOST_CLASSES, MOST_PERIODS)),
)
# A pass of the labels along a route.
LABELLING = _record(
    whole="count pending_count break_count",
    # The start of the schedule that was chosen.
    real="start",
    # `lenient` lets a route be late. `polished` seeks the least awkward of the shortest schedules.
    # `wants_more` says that breaks which this pass did not try could help; `tries_more` tries them.
    flags="notes_breaks lenient polished wants_more tries_more exact_starts",
    current=LABEL,
    chosen=LABEL,
    labels=(LABEL, MOST_LABELS),
    pending=(LABEL, 4 * MOST_LABELS),
    breaks=(BREAK, MOST_BREAKS),
)
# The cheapest way found to put in one visit, or two.
INSERTION = _record(whole="first first_after second second_after", real="cost")
# A position after a visit, and what inserting a site there costs.
GAP = _record(whole="after", real="cost")
# The unassigned sites' importance; the routes' costs and those sites' prizes; and their penalty weights.
SCORE = _record(real="missing cost penalty_weight")
# Of the steps, the share of each rare move and those before it. The other steps take out strings.
SHARES = _record(real="restart merge groups truck route opening call")

STATE = _record(
    # `stamp` is raised for each pass that marks what it has met, in a field `seen_in`.
    # `first_inserted` is a site that this step inserts before all others, on a route of its own.
    # `calling_site` is one that it inserts before all others, with a new call at its store.
    whole=(
        "sites type_count units max_routes in_use pool_from pool_to pool_at step stamp "
        "waiting_count unassigned_count changed_count journal_count outdated_count buffered "
        "misplaced_count most_removed exchanges first_inserted calling_site near neighbour_count lists rows"
    ),
    # `pace` is the mean driving time for a unit of weight. `surcharge` is that of all routes, and
    # `least_work_cost` the least `work_cost` that any can have.
    real=(
        "missing_price penalty_increase blink budget fixed_costs reassignment_penalty penalty_due pace "
        "surcharge least_work_cost"
    ),
    # With `one_load`, every truck takes on all its goods at its start, and nothing after.
    # `skipped_trial` says that an insertion was priced by segments alone; with `makes_trials`, none is.
    flags=(
        "timed has_loads one_load has_stores has_collections has_releases has_closures ordered symmetric "
        "has_barred timed_or_loaded has_traffic makes_trials skipped_trial with_call has_rivals has_due"
    ),
    shares=SHARES,
    rng=("u8", 1),
    now=SCORE,
    saved=SCORE,
    best=SCORE,
    cheapest=INSERTION,
    gaps=(GAP, (2, 64)),
    candidates=("i8", 16),
    misplaced=("i8", 16),
    traffic=TRAFFIC,
    labelling=LABELLING,
    visits=(VISIT, MOST_VISITS),
    routes=(ROUTE, MOST_ROUTES),
    trucks=(VEHICLE_TYPE, MOST_TRUCKS),
    slots=("i8", MOST_ROUTES),
    groups=(GROUP, MOST_VISITS),
    goods=(GOODS, MOST_VISITS),
    flows=(FLOW, MOST_VISITS),
    closures=(CLOSURE, 4 * MOST_VISITS),
    # The sites that this step took out or retries, and those on no route.
    waiting=("i8", MOST_VISITS),
    unassigned=("i8", MOST_VISITS),
    changed=("i8", MOST_ROUTES),
    journal=(CHANGE, 8 * MOST_VISITS),
    buffer=("i8", MOST_VISITS),
    # The best plan so far, and the visits in which the current one differs from it.
    best_visits=(BEST_VISIT, MOST_VISITS),
    outdated=("i8", MOST_VISITS),
)


# So that plain Python, too, reads the fields as attributes.
STATE = np.dtype((np.record, STATE))

StateRecord = Annotated[Any, STATE]
VisitRecord = Annotated[Any, VISIT]
RouteRecord = Annotated[Any, ROUTE]
VehicleTypeRecord = Annotated[Any, VEHICLE_TYPE]
GoodsRecord = Annotated[Any, GOODS]
LabelRecord = Annotated[Any, LABEL]
