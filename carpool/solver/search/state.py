"""Everything that the search knows and changes, as one record.

A record is passed to compiled code as a single pointer, and its fields have names. Its arrays have a fixed
length, of which only the part in use is ever given memory.
"""

from typing import Annotated, Any

import numpy as np

# No visit, route or place.
OUT = -1
# Stands for a time that is never reached, so that infinity can stand for being too late.
NEVER = 1e300
MOST_VISITS, MOST_ROUTES, MOST_TRUCKS, MOST_UNITS, MOST_LABELS = 2**17, 2**15, 2**12, 8, 32
# What a visit does with goods of a store.
NOTHING, DELIVERS, COLLECTS, CALLS = range(4)
# What has become of a site during a step.
UNTOUCHED, WAITING, PLACED, LEFT_OUT = range(4)
ORDERS, MOST_QUOTES = 6, 16


def _record(whole: str = "", real: str = "", flags: str = "", **nested: Any) -> np.dtype:
    kinds = ((whole, "i8"), (real, "f8"), (flags, "?"))
    plain = [(name, kind) for names, kind in kinds for name in names.split()]
    return np.dtype([*plain, *nested.items()], align=True)


# A site, a call at a store, or an end of a route. The first visits are the instance's rows, in order.
VISIT = np.dtype(
    [
        # Its neighbours on its route, and a number that grows along the route.
        *((name, "i8") for name in ("next", "previous", "place", "route", "rank")),
        # The weight and time of the way here from the previous visit.
        *((name, "f8") for name in ("leg", "drive")),
        # The route up to here, and from here on: see Head and Tail.
        *((name, "f8") for name in ("ready", "deadline", "ready_rested", "deadline_unrested")),
        # The least that the site being placed adds to the way, anywhere after this visit.
        ("least_detour", "f8"),
        *((name, "f8") for name in ("head_duration", "latest_start", "tail_duration", "earliest_end")),
        # From the first window's opening to the last one's closing, less the closures between them.
        *((name, "f8") for name in ("opens", "closes", "service", "setup", "released")),
        *((name, "i8") for name in ("door", "origin", "closures_from", "closures_to")),
        # The call that serves a site, and how many sites a call serves.
        *((name, "i8") for name in ("handling", "goods", "call", "served", "flows_from", "flows_to")),
        # Whether the site being placed would fit in the truck if it came next.
        ("has_room", "?"),
        ("load", "f8", MOST_UNITS),
        ("amount", "f8", MOST_UNITS),
        *((name, "f8") for name in ("release", "extra")),
        # Mates are a pickup and its only delivery, which follows nothing else but what the pickup does.
        *((name, "i8") for name in ("group", "mate", "earlier_from", "later_from", "later_to")),
        # What leaving the site out counts for, and costs; and its place among the absent ones.
        *((name, "f8") for name in ("importance", "prize", "pressure", "level", "key")),
        *((name, "i8") for name in ("absent_at", "fate", "freed_in")),
        # The route that it pays a toll to be away from, or OUT.
        ("home", "i8"),
        ("orders", "f8", ORDERS),
    ],
    align=True,
)
# The least that a further call at a store adds to a route's way; infinite if there is no time for one.
QUOTE = _record(whole="store", real="detour")
ROUTE = _record(
    # Only the legs from the visit `changed_from` to `changed_to` are new since the windows were assessed.
    # `stocked` has a bit set for each kind of goods that it calls for; kinds may share a bit.
    # `quoted` has one for each of its `quotes` that still holds.
    whole="truck start end stops calls stocked quoted strangers slot seen_in changed_from changed_to",
    # `least_duration` leaves out breaks and closures.
    real="weight cost saved_weight saved_cost duration least_duration",
    flags="changed stale",
    peak=("f8", MOST_UNITS),
    quotes=(QUOTE, MOST_QUOTES),
)
# A kind of truck. Its routes are listed in `slots` from `first_slot` on, those in use first.
VEHICLE = _record(
    whole="weights times barred rows count first_slot in_use",
    real="fixed_cost weight_cost time_cost max_duration break_length break_earliest break_latest",
    # A clocked truck's duration is limited or paid for.
    flags="loops clocked symmetric",
    capacity=("f8", MOST_UNITS),
)
GROUP = _record(whole="members_from members_to present route seen_in")
GOODS = _record(whole="stores_from stores_to call sites seen_in", real="amount released")
FLOW = _record(whole="partner", amount=("f8", MOST_UNITS))
CLOSURE = _record(real="begins ends")
# One change to a route: a visit went in after `previous`, or came out from there.
CHANGE = _record(whole="visit previous rank", flags="went_in")
KEPT = _record(whole="next place", flags="outdated")
LABEL = _record(real="finish duration latest_start")
# The cheapest way found to put in one visit, or two.
OFFER = _record(whole="first first_after second second_after", real="cost")
GAP = _record(whole="after", real="cost")
# The importance of the absent sites; the routes' costs and those sites' prizes; and their pressure.
SCORE = _record(real="missing cost pressure")
# Of the steps, the share of each rare move and those before it. The other steps take out strings.
SHARES = _record(real="restart merge groups truck route opening")

STATE = _record(
    whole=(
        "sites kinds units max_routes in_use pool_from pool_to pool_at step stamp "
        "waiting_count absent_count changed_count journal_count outdated_count buffered misplaced_count "
        "most_removed exchanges pioneer near width lists rows"
    ),
    real="missing_price pressure_rise blink budget day_prices toll toll_due",
    # With `one_load`, every truck takes on all its goods at its start, and nothing after.
    flags="timed loaded one_load stored collecting releasing closing ordered symmetric barring assessed",
    shares=SHARES,
    dice=("u8", 1),
    now=SCORE,
    saved=SCORE,
    best=SCORE,
    offer=OFFER,
    label_count=("i8", 4),
    labels=(LABEL, (4, MOST_LABELS)),
    gaps=(GAP, (2, 64)),
    candidates=("i8", 16),
    misplaced=("i8", 16),
    visits=(VISIT, MOST_VISITS),
    routes=(ROUTE, MOST_ROUTES),
    trucks=(VEHICLE, MOST_TRUCKS),
    slots=("i8", MOST_ROUTES),
    groups=(GROUP, MOST_VISITS),
    goods=(GOODS, MOST_VISITS),
    flows=(FLOW, MOST_VISITS),
    closures=(CLOSURE, 4 * MOST_VISITS),
    # The sites that this step took out or recalled, and those on no route.
    waiting=("i8", MOST_VISITS),
    absent=("i8", MOST_VISITS),
    changed=("i8", MOST_ROUTES),
    journal=(CHANGE, 8 * MOST_VISITS),
    buffer=("i8", MOST_VISITS),
    # The best plan so far, and the visits in which the present one differs from it.
    kept=(KEPT, MOST_VISITS),
    outdated=("i8", MOST_VISITS),
)


# So that plain Python, too, reads the fields as attributes.
STATE = np.dtype((np.record, STATE))

State = Annotated[Any, STATE]
Visit = Annotated[Any, VISIT]
Route = Annotated[Any, ROUTE]
Vehicle = Annotated[Any, VEHICLE]
Goods = Annotated[Any, GOODS]
