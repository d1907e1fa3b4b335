"""A dispatcher's edits to trips. They may break rules, but the calls for goods follow the orders."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from carpool.errors import InputError
from carpool.planning.problem.calls import serving_calls, without_call
from carpool.planning.revision.board import Board
from carpool.planning.revision.naming import Directory, Numbered
from carpool.solver import NO_GOODS, Trip


class Editor:
    """Each edit returns new trips, or raises InputError. A position is an index into a trip's stops."""

    def __init__(self, board: Board, directory: Directory) -> None:
        self._board, self._directory = board, directory
        self._commission, self._instance = board.commission, board.instance
        self._rows, self._size = board.commission.rows, board.commission.size

    def placed(
        self, trips: Numbered, orders: Sequence[int], route: int, kind: int, before: int | None = None
    ) -> Numbered:
        """Puts orders on a route, which gets a truck of this kind if it is new.

        They go before a position of the route as it is, or else where they fit best.
        """
        target = trips.get(route, Trip(kind, ()))
        for order in orders:
            self._require_reach(target.truck, order)
        trips = self.taken_off({n: trip for n, trip in trips.items() if n != route}, orders)
        if before is None:
            rest = self._without(target, orders)
            # The search would drop the stops that break a rule, and so cannot help.
            hopeless = rest.stops and self._board.measure(route, rest, ()).route.violations
            found = None if hopeless else self._fitted_in(rest, orders)
            trip = found or self._with_least_detours(route, rest, orders)
        else:
            ahead, behind = (_but(part, orders) for part in (target.stops[:before], target.stops[before:]))
            trip = self._supplied(route, Trip(target.truck, (*ahead, *orders, *behind)), orders)
        return dict(sorted((trips | {route: trip}).items()))

    def taken_off(self, trips: Numbered, orders: Sequence[int]) -> Numbered:
        """A route that is left with no order is no more."""
        gone = set(orders)
        left = {
            n: trip if gone.isdisjoint(trip.stops) else self._without(trip, orders)
            for n, trip in trips.items()
        }
        return {number: trip for number, trip in left.items() if trip.stops}

    def with_call_moved(self, trips: Numbered, route: int, at: int, before: int | None) -> Numbered:
        """With no place to go, the call is dropped. Orders that then lack their goods break a rule."""
        call, trip = trips[route].stops[at], _removed(trips[route], at)
        if before is not None:
            trip = _inserted(trip, before - (before > at), call)
        named = {stop for each in (trips | {route: trip}).values() for stop in each.stops}
        unnamed = [store for store in range(self._size, len(self._rows)) if store not in named]
        return trips | {route: self._as_read(trip, unnamed)}

    def with_call_for(self, trips: Numbered, route: int, order: int) -> Numbered:
        """Loads a delivery just before it is made, or unloads a pickup just after, to make room."""
        trip = trips[route]
        at = trip.stops.index(order) + (self._rows[order].site.role == "pickup")
        if not (stores := self._stores(trip.truck, order)):
            raise InputError(f"{self._rows[order].site.label} has no warehouse that this truck can get to.")
        nearest = min(stores, key=lambda store: self._detours(trip, store)[at])
        return trips | {route: self._tidied(_inserted(trip, at, nearest))}

    def companions(self, order: int) -> Sequence[int]:
        """The orders that must ride on one truck with this one, itself included."""
        return self._instance.groups[self._instance.group_of[order]]

    def _require_reach(self, kind: int, order: int) -> None:
        row, commission = self._rows[order], self._commission
        if why := commission.reach.stranded.get(kind) or commission.drives(kind).unreached.get(row.place):
            raise InputError(f"That truck cannot get to {row.site.label}. Give it to another. {why.message}")

    def _without(self, trip: Trip, orders: Sequence[int]) -> Trip:
        return self._tidied(Trip(trip.truck, _but(trip.stops, orders)))

    def _tidied(self, trip: Trip) -> Trip:
        """Less the calls at which nothing changes hands."""
        busy = set(serving_calls(self._commission, trip.stops).values())
        kept = tuple(stop for at, stop in enumerate(trip.stops) if stop < self._size or at in busy)
        return self._as_read(Trip(trip.truck, kept))

    def _as_read(self, trip: Trip, unnamed: Sequence[int] = ()) -> Trip:
        """As it will be once it is saved and read again."""
        return Trip(trip.truck, self._directory.with_calls(trip, unnamed))

    def _fitted_in(self, trip: Trip, orders: Sequence[int]) -> Trip | None:
        """The search's choice of places, if it finds room under every rule."""
        from carpool.solver import completed

        instance, own = self._instance, [stop for stop in trip.stops if stop < self._size]
        fleet = (replace(instance.fleet[trip.truck], count=1),)
        part = instance.part([*own, *orders], fleet=fleet, max_trips=1, priorities=None)
        for found in part.outward(completed(part.instance, part.inward([Trip(0, trip.stops)]))):
            served = [stop for stop in found.stops if stop < self._size]
            if len(served) == len(own) + len(orders) and list(_but(served, orders)) == own:
                return self._tidied(Trip(trip.truck, found.stops))
        return None

    def _with_least_detours(self, route: int, trip: Trip, orders: Sequence[int]) -> Trip:
        for order in sorted(orders, key=lambda order: self._rows[order].site.role != "pickup"):
            trip = _inserted(trip, self._nearest_place(trip, order), order)
        return self._supplied(route, trip, orders)

    def _nearest_place(self, trip: Trip, order: int) -> int:
        """After its pickups and before its deliveries, where they allow that."""
        pickups, deliveries = self._instance.precedences.T
        after = np.flatnonzero(np.isin(trip.stops, pickups[deliveries == order])).max(initial=-1)
        until = np.flatnonzero(np.isin(trip.stops, deliveries[pickups == order])).min(initial=len(trip.stops))
        return int(after + 1 + self._detours(trip, order)[after + 1 : max(until, after + 1) + 1].argmin())

    def _supplied(self, route: int, trip: Trip, orders: Sequence[int]) -> Trip:
        for order in [stop for stop in trip.stops if stop in orders]:
            if order in without_call(self._commission, trip):
                trip = self._with_best_call(route, trip, order)
        return self._tidied(trip)

    def _with_best_call(self, route: int, trip: Trip, order: int) -> Trip:
        """The shortest of the ways in which the fewest rules are broken at calls, as by too great a load."""
        tried = []
        for way in sorted(
            dict.fromkeys(map(self._tidied, self._ways_to_call(trip, order))), key=self._length
        ):
            measured = self._board.measure(route, way, ())
            blamed = (measured.route.stops[at] for at, *_ in measured.route.violations if at is not None)
            tried.append((sum(stop.kind != "site" for stop in blamed), way))
            if not tried[-1][0]:
                break
        return min(tried, key=lambda each: each[0])[1] if tried else trip

    def _ways_to_call(self, trip: Trip, order: int) -> Iterator[Trip]:
        """A further call, or a new place for one that is no use to the order; each the least detour."""
        if not (stores := self._stores(trip.truck, order)):
            return
        at, collects = trip.stops.index(order), self._rows[order].site.role == "pickup"
        useless = range(at - 1, -1, -1) if collects else range(at + 1, len(trip.stops))
        movable = [index for index in useless if trip.stops[index] in stores][:1]
        for start in (trip, *(_removed(trip, index) for index in movable)):
            at = start.stops.index(order)
            allowed = np.arange(at + 1, len(start.stops) + 1) if collects else np.arange(at + 1)
            detours = np.array([self._detours(start, store)[allowed] for store in stores])
            store, place = divmod(int(detours.argmin()), len(allowed))
            yield _inserted(start, int(allowed[place]), stores[store])

    def _length(self, trip: Trip) -> float:
        path = self._instance.fleet[trip.truck].path(trip.stops)
        return float(self._weights(trip)[path[:-1], path[1:]].sum())

    def _stores(self, kind: int, order: int) -> list[int]:
        goods, unreached = self._rows[order].goods, self._commission.drives(kind).unreached
        held = (
            row for row in range(self._size, len(self._rows)) if self._rows[row].goods == goods != NO_GOODS
        )
        return [row for row in held if self._rows[row].place not in unreached]

    def _detours(self, trip: Trip, row: int) -> NDArray[np.float64]:
        """What a stop adds to the drive, before each position and at the end."""
        if not trip.stops:
            return np.zeros(1)
        truck, stops, weights = self._instance.fleet[trip.truck], trip.stops, self._weights(trip)
        first = stops[-1] if truck.loops else truck.start
        last = stops[0] if truck.loops else truck.finish
        before, after = (
            np.array([row if stop is None else stop for stop in side])
            for side in ((first, *stops), (*stops, last))
        )
        # At an open end, there is no leg that the stop replaces.
        return (
            weights[before, row]
            + weights[row, after]
            - weights[before, after] * (before != row) * (after != row)
        )

    def _weights(self, trip: Trip) -> NDArray[np.float64]:
        return self._instance.matrices[self._instance.fleet[trip.truck].matrix]


def _but(stops: Sequence[int], orders: Sequence[int]) -> tuple[int, ...]:
    return tuple(stop for stop in stops if stop not in orders)


def _removed(trip: Trip, at: int) -> Trip:
    return Trip(trip.truck, trip.stops[:at] + trip.stops[at + 1 :])


def _inserted(trip: Trip, at: int, row: int) -> Trip:
    return Trip(trip.truck, (*trip.stops[:at], row, *trip.stops[at:]))
