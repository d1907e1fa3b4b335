"""A stop's times and loads: as fields for programs, and as facts for people."""

from carpool.export.itinerary import Call
from carpool.formatting import amount, clock, duration, window

# A shorter wait would read "0 min".
WAIT_WORTH_A_MENTION_S = 30


def schedule_fields(call: Call) -> dict[str, float | None]:
    """Times of day are seconds after midnight. What the plan lacks is None."""
    stop, site = call.stop, call.stop.site
    timed = call.kind == "site" and stop.arrival_s is not None
    return {
        "arrival_s": call.arrival_s,
        "wait_s": stop.wait_s if timed else None,
        "service_s": stop.service_s if timed else None,
        "departure_s": call.departure_s,
        "earliest_s": site.earliest_s,
        "latest_s": site.latest_s,
        "load": site.load,
        "on_board": stop.load,
    }


def time_facts(call: Call) -> list[tuple[str, str]]:
    stop, site = call.stop, call.stop.site
    facts = {
        "Arrive": "" if call.arrival_s is None else clock(call.arrival_s),
        "Window": window(site.earliest_s, site.latest_s),
        "Wait": duration(stop.wait_s) if stop.wait_s >= WAIT_WORTH_A_MENTION_S else "",
        "Leave": "" if call.departure_s is None else clock(call.departure_s),
    }
    return [(term, value) for term, value in facts.items() if value]


def load_facts(call: Call) -> list[tuple[str, str]]:
    site, on_board = call.stop.site, call.stop.load
    handled = site.load
    # A list may leave a load blank, and the driver must still know how much to move.
    if handled is None and on_board is not None and call.arriving_load is not None:
        handled = abs(on_board - call.arriving_load) or None
    facts = {"Unload" if site.role == "delivery" else "Load": handled, "On board": on_board}
    return [(term, amount(load)) for term, load in facts.items() if load is not None]
