"""Plans the rest of a day that is under way, and joins that to the past as whole routes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from carpool.formatting import clock as time_of_day
from carpool.model import Consignment, Leg, Route, Service, Stop, Unserved
from carpool.model.order import total_amounts
from carpool.planning.evaluation.evaluate import evaluate, judged
from carpool.planning.problem.data import ProblemData
from carpool.planning.revision.resolving import TripsById, numbered_as_before
from carpool.planning.running.past import Past, TruckOut
from carpool.planning.running.remaining import RemainingDay
from carpool.planning.solving.shared import with_way_given
from carpool.solver import Clock, Instance, Trip, Trips

# By how much windows and shifts give way, one after the other, for goods that are on their way.
LATE_BY_S = (15 * 60, 30 * 60, 3600, 2 * 3600, 4 * 3600, math.inf)
# An order whose goods are still at their store is left out sooner than be later than this.
LATEST_UNLOADED_S = 3600
NOT_COLLECTED = "Its goods were not collected at their pickup. Give it a pickup and a shipment of its own."
NOT_REACHED = "The day ended with no report of it."


class Replanner:
    """Replans a day from a moment on. Making it raises InputError if the past does not fit the day."""

    def __init__(self, data: ProblemData, past: Past) -> None:
        self._past, self._rest = past, RemainingDay(data, past)
        self._day = self._rest.day
        self._sites = {site.key: site for site in data.day.sites}

    def replanned(
        self, clock: Clock, tick: Callable[[], None]
    ) -> tuple[list[Route], dict[int, Unserved | None]]:
        """The whole day's routes, and by node the tasks on none of them, with None for a cancelled one."""
        trips = self._searched(clock, tick)
        rests = {route.id: route for route in evaluate(self._rest.data, trips, conflicts={})}
        out = {truck.route.id: truck for truck in self._past.out}
        joined = []
        for number in sorted(out.keys() | rests.keys()):
            rest = self._own_stops(rests[number], trips[number].stops) if number in rests else None
            route = self._joined(out[number], rest) if number in out else rest
            if route and route.stops:
                joined.append(self._in_the_days_terms(route))
        served = {
            self._rest.task_of[s.site.key, s.portion] for r in joined for s in r.stops if s.kind == "site"
        }
        left_out = {task: self._why_unserved(task) for task in range(self._day.size) if task not in served}
        return judged(self._day, joined), left_out

    def _searched(self, clock: Clock, tick: Callable[[], None]) -> TripsById:
        """The trips of the rest of the day, by route id."""
        from carpool.solver import replan

        rest, earlier = self._rest, self._rest.earlier_trips()
        instance, seed = rest.data.instance, self._day.settings.seed
        if not instance.size or all(truck.count == 0 for truck in instance.fleet):
            return {}
        routes = [*(truck.route for truck in self._past.out), *self._past.not_out]
        times = {
            (stop.site.key, stop.portion): stop.service.start_s for route in routes for stop in route.stops
        }
        parts = {
            task: (rest.data.nodes[task].site.key, rest.data.nodes[task].portion) for task in rest.origins
        }
        starts = {task: times[part] for task, part in parts.items() if part in times}
        found = replan(instance, seed, clock, tick, list(earlier.values()), starts)
        trips = self._with_late_tasks(with_way_given(instance, found, rest.data, may_be_late=False).trips)
        # A call for what is on board anyway is no stop.
        trips = [Trip(t.truck, tuple(n for n in t.stops if n not in rest.holds.values())) for t in trips]
        of_type = {rest.type_of(truck): truck.route.id for truck in rest.going_on}
        waiting = {route.id: earlier[route.id] for route in self._past.not_out if route.id in earlier}
        fresh = [trip for trip in trips if trip.truck not in of_type]
        ids = [route.id for route in self._past.previous.routes]
        numbered = numbered_as_before(fresh, waiting, instance.size, ids)
        return numbered | {of_type[trip.truck]: trip for trip in trips if trip.truck in of_type}

    def _with_late_tasks(self, trips: Trips) -> Trips:
        """The trips with the tasks put in that can only be served late, each as little late as will do."""
        from carpool.solver import complete_trips, short_search

        rest, settings = self._rest, self._day.settings
        *_, instance = rest.data.instance, *rest.data.instance.eased(late=False)
        for late_s in (*LATE_BY_S, None):
            left_out = instance.left_out(trips)
            is_soon = late_s is not None and late_s <= LATEST_UNLOADED_S and not settings.allow_unserved
            groups = {instance.group_of[task] for task in left_out if is_soon or task in rest.compulsory}
            if not (missing := [task for group in groups for task in instance.groups[group]]):
                break
            instance_then = self._eased(instance, missing, trips, late_s)
            served = [stop for trip in trips for stop in trip.stops if stop < instance.size]
            part = instance_then.subinstance({*served, *missing})
            found = complete_trips(part.instance, part.from_parent(trips))
            if late_s in (math.inf, None) and part.instance.left_out(found):
                found = short_search(part.instance, [found], settings.seed, 50).trips
            if not set(instance.left_out(found := part.to_parent(found))) & (set(served) & rest.compulsory):
                # What gave way must stay so, or the next step would take these tasks out again.
                instance, trips = (instance_then, found) if found != trips else (instance, trips)
        return trips

    def _eased(
        self, instance: Instance, missing: Sequence[int], trips: Trips, late_s: float | None
    ) -> Instance:
        """The instance in which some tasks, and the trucks that carry their goods, may be so much later.

        For None, those trucks keep no rule of time or room at all: their goods must get off somehow.
        """
        assert instance.timing
        rest, fleet, windows = self._rest, list(instance.fleet), instance.timing.windows.copy()
        by = math.inf if late_s is None else late_s
        carriers = {
            rest.type_of(rest.tied[task]) for task in missing if task in rest.tied and task in rest.compulsory
        }
        returning = [instance.goods[task] for task in missing if task in rest.taken_up_from]
        late = {*missing, *(n for n in range(instance.size, instance.rows) if instance.goods[n] in returning)}
        for index in carriers:
            truck = fleet[index]
            fleet[index] = replace(truck, shift=(truck.shift[0], truck.shift[1] + by))
            if late_s is None:
                fleet[index] = replace(fleet[index], law=None, capacity=(math.inf,) * len(truck.capacity))
                late.update(stop for trip in trips if trip.truck == index for stop in trip.stops)
        for node in late - rest.taken_up_from.keys():
            if rest.data.nodes[node].kind != "base":
                windows[node, windows[node, :, 1] == windows[node, -1, 1], 1] += by
        return replace(instance, fleet=tuple(fleet), timing=replace(instance.timing, windows=windows))

    def _own_stops(self, route: Route, nodes: Sequence[int]) -> Route:
        """A route of the rest without the tasks that only stand for what its truck carries already."""
        rest, stops = self._rest, []
        at_sites = (node for node in nodes if rest.data.nodes[node].kind != "base")
        for stop in route.stops:
            node = None if stop.kind == "base" else next(at_sites)
            holder = None if node is None else rest.taken_up_from.get(node)
            if holder and holder.is_broken_down:
                site = holder.fixed[-1].site
                stop = Stop(site=site, kerb=stop.kerb, activities=stop.activities, kind="base", timed=True)
            elif node in rest.returns:
                stop = replace(stop, kind="warehouse")
            stops += [] if holder and not holder.is_broken_down else [stop]
        return replace(route, stops=tuple(stops))

    def _joined(self, truck: TruckOut, rest: Route | None) -> Route:
        """A truck's whole route: its fixed stops, and then those of the rest of its day."""
        earlier, fixed = truck.route, self._traced(truck)
        at_its_end = truck.has_ended or (not earlier.end.base and not earlier.truck.returns)
        if rest is None or (at_its_end and not rest.stops and not rest.end.to_unload):
            end = [] if truck.has_ended else [_standing_at(fixed[-1])]
            return replace(earlier.with_all_stops([*fixed, *end]), fixed_stops=len(fixed) + len(end))
        assert rest.start
        ahead, carried = list(rest.all_stops[1:]), set(map(self._as_listed, truck.aboard))
        if load := tuple(each for each in rest.start.to_load if self._as_listed(each) not in carried):
            # It loads at the base where it stands, which takes no time.
            ahead.insert(0, _as_call(rest.start, fixed[-1]).with_activities(load=load))
        if truck.has_ended:
            fixed[-1:] = [_as_call(fixed[-1], fixed[-1])] * bool(earlier.end.base)
        left_s = fixed[-1].service.end_s
        ahead[0] = ahead[0].with_activities(leaves_s=left_s, idle_s=ahead[0].activities[0].start_s - left_s)
        if not earlier.end.base:
            last = [*fixed, *ahead[:-1]][0 if earlier.truck.returns else -1]
            ahead[-1] = replace(ahead[-1], site=last.site.bare(), kerb=last.kerb, kind="site")
        if self._past.now_s is None:
            ahead = [replace(stop, status="done") for stop in ahead]
        route = earlier.with_all_stops([*fixed, *ahead])
        return replace(route, fixed_stops=len(fixed), margin_kept=rest.margin_kept)

    def _traced(self, truck: TruckOut) -> list[Stop]:
        """A truck's fixed stops with their legs drawn along the roads, which a stored plan may lack."""
        roads = self._day.roads_of(
            [each.name for each in self._day.vehicle_types].index(truck.route.truck.name)
        )
        places = list(map(self._rest.place_of, truck.fixed))
        stops = []
        for stop, place, leg in zip(
            truck.fixed,
            places,
            roads.legs(list(zip([places[0], *places], places, strict=False))),
            strict=True,
        ):
            kerb = roads.kerb(place)
            moved = replace(stop.kerb, lat=round(kerb.lat, 7), lon=round(kerb.lon, 7))
            stops.append(
                replace(stop, kerb=moved).with_activities(
                    leg=replace(stop.leg, path=leg.path, straight=leg.straight)
                )
            )
        return stops

    def _as_listed(self, goods: Consignment) -> Consignment:
        """Goods with the day's own site, and in the day's units."""
        return replace(
            goods, site=self._sites[goods.site.key], amounts=total_amounts([goods], self._day.day.units)
        )

    def _in_the_days_terms(self, route: Route) -> Route:
        """A route with the day's own truck, sites and goods, and with what is on board after each stop."""
        aboard, stops, units = list[Consignment](), [], self._day.day.units
        for stop in route.all_stops:
            unload, load = (tuple(map(self._as_listed, goods)) for goods in (stop.to_unload, stop.to_load))
            aboard = [*(each for each in aboard if each not in unload), *load]
            is_an_end = stop is route.start or stop is route.end
            stops.append(
                replace(
                    stop.with_activities(unload=unload, load=load),
                    site=stop.site if is_an_end else self._sites.get(stop.site.key, stop.site),
                    on_board={unit: round(each, 6) for unit, each in total_amounts(aboard, units).items()},
                    # A plan folder keeps no status for these.
                    status="planned" if is_an_end else stop.status,
                )
            )
        truck = next(each for each in self._day.vehicle_types if each.name == route.truck.name)
        return replace(route.with_all_stops(stops), truck=truck, violations=())

    def _why_unserved(self, task: int) -> Unserved | None:
        """The entry of a task that is on no route; None if it is cancelled."""
        node, now_s = self._day.nodes[task], self._past.now_s
        if task in self._rest.cancelled:
            return None
        for each in self._past.previous.unserved:
            if (each.site, each.portion) == (node.site, node.portion):
                return each
        reason = (
            NOT_REACHED if now_s is None else f"No truck was found to take it from {time_of_day(now_s)} on."
        )
        reason = NOT_COLLECTED if task in self._rest.uncollected else reason
        return Unserved(node.site, reason, node.portion, reason)


def _standing_at(last: Stop) -> Stop:
    """The end of a route that ends at its last stop."""
    end = Stop(site=last.site.bare(), kerb=last.kerb, activities=last.activities, timed=True)
    standing = Service(last.service.end_s, last.service.end_s)
    return end.with_activities(
        leaves_s=standing.start_s,
        leg=Leg.standing(last.kerb),
        service=standing,
        idle_s=0,
        setup_s=0,
        breaks=(),
        unload=(),
        load=(),
    )


def _as_call(stop: Stop, base: Stop) -> Stop:
    """A route's start or end as a call in the course of the day, at this base."""
    return replace(
        stop, site=replace(base.site, site_id="depot" if base.site.is_depot else "base"), kind="base"
    )
