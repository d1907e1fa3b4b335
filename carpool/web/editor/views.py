"""A day and its routes as the JSON that the editor's scripts read. Figures are already formatted as text."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from carpool.export.colours import company_colour, truck_colour
from carpool.export.describing.itinerary import truck_title, windows_in_words
from carpool.export.describing.loads import amounts_in_words, plain_unit
from carpool.export.map.data import STREET_RANKS
from carpool.export.map.packing import pack_lines
from carpool.formatting import clock, counted, duration, mileage, money, window
from carpool.model import Day, Site, Stop, VehicleType
from carpool.planning import EditableRoutes, EvaluatedTrip, Figures, Node, TripsById
from carpool.roads.sources.area import unwrapped

View = dict[str, Any]


def day_view(routes: EditableRoutes) -> View:
    """What does not change while a plan is edited: its nodes, vehicle types and streets."""
    day, lon, streets = routes.day, routes.nodes[0].site.lon, routes.backdrop()
    colours = {company: company_colour(index) for index, company in enumerate(day.companies)}
    groups = {node: number for number, group in enumerate(routes.groups) for node in group}
    return {
        "sites": [
            _site(node, lon) | {"colour": colours.get(node.site.company), "group": groups.get(index)}
            for index, node in enumerate(routes.nodes)
        ],
        "trucks": [
            _truck(truck, day) | {"ends": ends}
            for truck, ends in zip(day.vehicle_types, routes.base_and_end, strict=True)
        ],
        "streets": [
            pack_lines([unwrapped(street.path, lon) for street in streets if street.rank == rank])
            for rank in STREET_RANKS
        ],
    }


def _site(node: Node, lon: float) -> View:
    """A node's name, place and facts. Its longitude is unwrapped around `lon`."""
    site, part = node.site, node.portion and f"part {node.portion}"
    facts = {
        "Company": site.company,
        "Id": site.site_id if site.name and node.kind != "base" else "",
        "Shipment": site.shipment,
        "Load": amounts_in_words(node.amounts, site.load_unit),
        "Window": windows_in_words(site.windows),
        "Needs": ", ".join(site.needs),
    }
    return {
        "name": ", ".join(filter(None, [site.name or site.site_id, part])),
        "id": site.site_id,
        "company": site.company,
        "kind": (site.role or "visit") if node.kind == "site" else node.kind,
        "stored": node.order_id is not None,
        "at": unwrapped(np.array([site.lon, site.lat]), lon)[::-1].tolist(),
        "facts": _filled_facts(facts),
    }


def _truck(truck: VehicleType, day: Day) -> View:
    """A vehicle type's name and facts."""
    unit = next(filter(None, (site.load_unit for site in day.sites)), "")
    facts = [
        truck.name and (truck.company or "Hired"),
        amounts_in_words(truck.capacities, unit),
        *truck.equipment,
        window(truck.earliest_s, truck.latest_s) if truck.name else "",
    ]
    return {
        "name": truck.name or "Another truck",
        "about": " · ".join(filter(None, facts)),
        "returns": truck.returns,
    }


def spare_trucks(routes: EditableRoutes, used: Counter[int]) -> list[View]:
    """Each vehicle type that has trucks left, with how many. `used` counts the trucks in use by type.

    Without a fleet, the one type is always offered, with no count, whatever `max_trucks` is.
    """
    if not (fleet := routes.day.fleet):
        return [{"truck": 0, "left": None}]
    left = {index: fleet[index].count - used[index] for index in routes.usable_types()}
    return [{"truck": index, "left": count} for index, count in left.items() if count > 0]


def route_view(evaluated: EvaluatedTrip) -> View:
    """A route's figures, stops and broken rules."""
    route, unit = evaluated.route, plain_unit(evaluated.route)
    figures = [
        counted(len(route.site_stops), "stop"),
        mileage(route.distance_m),
        window(route.start_s, route.end_s) or duration(route.duration_s),
        *(f"break at {clock(pause.start_s)}" for pause in route.breaks),
        "" if route.cost_cents is None else f"costs {money(route.cost_cents)}",
        (peak := amounts_in_words(route.peak_loads, unit, route.truck.capacities))
        and f"carries up to {peak}",
    ]
    return {
        "id": route.id,
        "truck": evaluated.trip.truck,
        "stops": evaluated.trip.stops,
        "title": truck_title(route),
        "colour": truck_colour(route.id),
        "figures": " · ".join(filter(None, figures)),
        "calls": [_stop(stop, at, unit) for at, stop in enumerate(route.stops, evaluated.first)],
        "broken": [
            {"at": None if each.stop is None else evaluated.first + each.stop, "message": each.message}
            for each in route.violations
        ],
    }


def lines_view(routes: EditableRoutes, trips: TripsById) -> View:
    """Each trip's way along the roads, packed, in the order of the trips."""
    lon = routes.nodes[0].site.lon
    return {"lines": [pack_lines([unwrapped(path, lon)]) for path in routes.paths(trips)]}


def _stop(stop: Stop, at: int, unit: str) -> View:
    """A stop's times and load. `at` is its position in the trip."""
    arrives = stop.arrival_s
    facts = {
        "There": window(arrives, stop.departure_s),
        "Waits": duration(stop.wait_s) if stop.wait_s else "",
        "Then carries": amounts_in_words(stop.on_board, unit),
    }
    return {"at": at, "time": "" if arrives is None else clock(arrives), "facts": _filled_facts(facts)}


def _filled_facts(facts: Mapping[str, str | None]) -> list[tuple[str, str]]:
    """The facts that have a value, as pairs."""
    return [(name, value) for name, value in facts.items() if value]


def totals_view(now: Figures, saved: Figures, *, priced: bool) -> list[View]:
    """Each of the plan's totals, how it differs from the stored plan's, and whether an edit announces it.

    The cost is among them only if `priced`.
    """
    shown: dict[str, tuple[int, int, Callable[[int], str], bool]] = {
        "Distance": (now.metres, saved.metres, mileage, True),
        **({"Cost": (round(now.cents), round(saved.cents), money, True)} if priced else {}),
        "Working time": (now.seconds, saved.seconds, duration, False),
        "Trucks": (now.trucks, saved.trucks, str, False),
        "Broken rules": (now.violations, saved.violations, str, True),
    }
    return [
        {
            "name": name,
            "figure": words(value),
            "change": _signed_difference(value - before, words),
            "worse": value > before,
            "announced": announced,
        }
        for name, (value, before, words, announced) in shown.items()
    ]


def _signed_difference(difference: int, words: Callable[[int], str]) -> str:
    """A difference with its sign; empty if it is too small to show."""
    size = words(abs(difference))
    return "" if size == words(0) else f"+{size}" if difference > 0 else f"\N{MINUS SIGN}{size}"


def call_notes(before: EvaluatedTrip | None, after: EvaluatedTrip | None, moved: Site) -> Iterator[str]:
    """A sentence for each call that an edit added, dropped or moved, for a lost break or an emptied route.

    `before` and `after` are None where the route does not exist. `moved` is the site that was edited.
    """
    if before and not after:
        yield f"Truck {before.route.id} has no stops left, and stays at home."
    if before and after and len(after.route.breaks) < len(before.route.breaks):
        left = counted(len(after.route.breaks), "break") if after.route.breaks else "no break"
        yield f"Truck {after.route.id} drops a break, leaving {left} in {duration(after.route.duration_s)}."
    if after:
        old, new = _call_positions(before, moved), _call_positions(after, moved)
        for name in old | new:
            if old[name] != new[name]:
                gained = len(new[name]) - len(old[name])
                verb = "gets a" if gained > 0 else "drops a" if gained else "moves its"
                yield f"Truck {after.route.id} {verb} call at {name}."


def _call_positions(evaluated: EvaluatedTrip | None, moved: Site) -> dict[str, list[int]]:
    """By the name of each warehouse or base, how many stops at sites come before each call there.

    Stops at the site `moved` do not count, so that moving it shifts no call.
    """
    calls, orders = defaultdict(list), 0
    for stop in evaluated.route.stops if evaluated else ():
        if stop.kind == "site":
            orders += stop.site is not moved
        else:
            calls[stop.site.name or f"{stop.site.site_id} of {stop.site.company}"].append(orders)
    return calls
