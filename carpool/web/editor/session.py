"""Answers the editor's page about one stored plan: how it opens, and what each edit makes of it."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence

from carpool.errors import InputError
from carpool.model import Day, GivenRoute
from carpool.planning import EditableRoutes, Editor, EvaluatedTrip, Figures, TripsById
from carpool.roads import RoadSource
from carpool.solver import Trip
from carpool.web.editor.requests import Arrangement, Edit
from carpool.web.editor.views import (
    View,
    call_notes,
    day_view,
    lines_view,
    route_view,
    spare_trucks,
    totals_view,
)
from carpool.web.storage.json_values import stored_routes

OUT_OF_STEP = "These routes do not fit the plan's day, whose roads may have changed. Reload the page."


class Session:
    """One plan that is open in the editor. Whatever cannot be done raises InputError."""

    def __init__(self, day: Day, roads: RoadSource, stored: Sequence[GivenRoute]) -> None:
        self._routes = routes = EditableRoutes(day, roads, stored)
        self._editor = Editor(routes)
        nodes = [(*node.site.key, node.site.lat, node.site.lon, node.amounts) for node in routes.nodes]
        # The page sends this back, which shows that its numbers for the nodes are still these.
        self._fingerprint = hashlib.sha256(ascii(nodes).encode()).hexdigest()[:16]
        self._saved = self._total(routes.evaluated(routes.stored), routes.unserved(routes.stored))

    def opening(self) -> View:
        """All that the page needs to show the plan as it is stored."""
        stored = self._routes.stored
        state = self._state(stored, {}, self._routes.evaluated(stored))
        return {"day": self._fingerprint, **day_view(self._routes), **state}

    def edited(self, edit: Edit) -> View:
        """The page's new state after an edit. Of the routes, only those that have changed are described."""
        before = self._checked_trips(edit)
        after, focus = self._apply_edit(edit, before)
        for route in edit.routes:
            if route.locked and after.get(route.id) != before[route.id]:
                raise InputError(f"Truck {route.id} is locked. Unlock it first.")
        old, new = self._routes.evaluated(before), self._routes.evaluated(after)
        moved = self._routes.nodes[focus["row"]].site
        changed = (number for number in before | after if before.get(number) != after.get(number))
        notes = [note for number in changed for note in call_notes(old.get(number), new.get(number), moved)]
        return {**self._state(after, old, new), "notes": notes, "focus": focus}

    def lines(self, arrangement: Arrangement) -> View:
        """The ways of some routes along the roads, in the order of their ids."""
        return lines_view(self._routes, self._checked_trips(arrangement))

    def given_routes(self, arrangement: Arrangement) -> View:
        """The page's routes in the form in which a new version of the plan stores them."""
        routes = self._routes.evaluated(self._checked_trips(arrangement)).values()
        if not routes:
            raise InputError("No truck has a stop. Place an order, or undo.")
        return {"routes": stored_routes([GivenRoute.of(each.route) for each in routes])}

    def _apply_edit(self, edit: Edit, trips: TripsById) -> tuple[TripsById, View]:
        """The trips after an edit, and the stop that the page is to focus on.

        That stop is given by its `route` (None if an order was taken off), its node as `row`, and for a call
        the position that it is `near`.
        """
        editor, route = self._editor, edit.route
        if route is None:
            _require(edit.action == "move" and edit.at in self._routes.unserved(trips))
        else:
            _require(route in trips and 0 <= edit.at < len(trips[route].stops))
        node = edit.at if route is None else trips[route].stops[edit.at]
        if route is not None and self._routes.nodes[node].kind != "site":
            return self._with_call_edited(edit, route, trips), {
                "route": route,
                "row": node,
                "near": edit.before,
            }
        if route is None or edit.action == "move":
            route, type_index = self._target(edit, trips)
            trips = editor.placed(trips, [node], route, type_index, edit.before)
        elif edit.action == "gather":
            strays = [order for order in editor.companions(node) if order not in trips[route].stops]
            trips = editor.placed(trips, strays, route, trips[route].truck)
        elif edit.action == "call":
            trips = editor.with_call_for(trips, route, node)
        else:
            trips, route = editor.taken_off(trips, [node]), None
        return trips, {"route": route, "row": node, "near": None}

    def _with_call_edited(self, edit: Edit, route: int, trips: TripsById) -> TripsById:
        """The trips after a call at a store is moved or taken off."""
        if edit.action == "take_off":
            return self._editor.with_call_moved(trips, route, edit.at, None)
        if edit.action != "move" or edit.to != route or edit.before is None:
            raise InputError("A call for goods moves only within its route. Move the orders, and it follows.")
        _require(0 <= edit.before <= len(trips[route].stops))
        return self._editor.with_call_moved(trips, route, edit.at, edit.before)

    def _target(self, edit: Edit, trips: TripsById) -> tuple[int, int]:
        """The id and vehicle type of the route that a stop moves to.

        A new route gets an id above all current and stored ones.
        """
        if edit.to is not None:
            _require(edit.to in trips and 0 <= (edit.before or 0) <= len(trips[edit.to].stops))
            return edit.to, trips[edit.to].truck
        _require(edit.truck in self._routes.usable_types() and edit.before is None)
        return max([*trips, *self._routes.stored], default=0) + 1, edit.truck or 0

    def _checked_trips(self, sent: Arrangement) -> TripsById:
        """The trips that the page sent, by id. Raises InputError unless they fit the day."""
        trips = {route.id: Trip(route.truck, tuple(route.stops)) for route in sent.routes}
        _require(sent.day == self._fingerprint and len(trips) == len(sent.routes))
        _require(all(0 < number < 10**6 and self._routes.can_drive(trip) for number, trip in trips.items()))
        tasks = [
            stop for trip in trips.values() for stop in trip.stops if self._routes.nodes[stop].kind == "site"
        ]
        _require(len(tasks) == len(set(tasks)))
        return dict(sorted(trips.items()))

    def _state(
        self, trips: TripsById, old: Mapping[int, EvaluatedTrip], new: Mapping[int, EvaluatedTrip]
    ) -> View:
        """What the page shows of the trips.

        `old` and `new` are the evaluated trips before and after an edit. Only the routes that differ are
        described.
        """
        unserved, priced = self._routes.unserved(trips), self._routes.day.priced
        return {
            "ids": list(new),
            "routes": [route_view(each) for number, each in new.items() if each is not old.get(number)],
            "unserved": unserved,
            "spare": spare_trucks(self._routes, Counter(trip.truck for trip in trips.values())),
            "totals": totals_view(self._total(new, unserved), self._saved, priced=priced),
        }

    def _total(self, routes: Mapping[int, EvaluatedTrip], unserved: list[int]) -> Figures:
        """The whole plan's figures, in which a task left out without `allow_unserved` is a broken rule."""
        missed = Figures(violations=0 if self._routes.day.settings.allow_unserved else len(unserved))
        return Figures.total([missed, *(Figures.of(each.route) for each in routes.values())])


def _require(sound: bool) -> None:
    """Raises InputError if what the page sent does not fit the day."""
    if not sound:
        raise InputError(OUT_OF_STEP)
