"""What is settled before any search: settings, flows, groups, times and the wording of obstacles."""

import numpy as np
import pytest

import carpool
from carpool.planning import Settings
from carpool.planning.problem.commission import Commission
from carpool.planning.solving.no_plan import no_plan
from carpool.planning.solving.sharing import no_worse_than_alone
from carpool.sites import Site, SiteList
from carpool.solver import Instance, Obstacle, Rules

HOUR = 3600


def job(*rows, **settings):
    sites = (
        Site(**{"company": "A", "site_id": str(n), "lat": 0, "lon": 0, **row}) for n, row in enumerate(rows)
    )
    return Commission(SiteList(tuple(sites)), Settings(**settings))


def pickup(load=None, shipment=None, **more):
    return {"role": "pickup", "load": load, "shipment": shipment, **more}


def delivery(load=None, shipment=None, **more):
    return pickup(load, shipment, **more) | {"role": "delivery"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"capacity": 0}, "`capacity` is 0"),
        ({"max_hours": float("nan")}, "`max_hours` is nan"),
        ({"service_min": -1}, "`service_min` is -1"),
        ({"max_trucks": 1.5}, "whole number"),
        ({"start": "soon"}, "time of day"),
        ({"depot": "91,0"}, "LAT,LON"),
        ({"depot": 7}, "LAT,LON"),
        ({"keep_together": "truck"}, "company, shipment"),
        ({"capacity": 1, "repeating": True}, "`repeating` cannot"),
        ({"max_trucks": 2, "algorithm": "matching"}, "cannot follow `max_trucks`"),
        ({"capacity": 1}, "no site has a load"),
        ({"keep_together": "shipment"}, "needs shipment ids"),
        ({"depot": (-80, 170)}, "latitude first"),
    ],
)
def test_rules_that_cannot_be_used_are_refused(town, options, message):
    with pytest.raises(carpool.InputError, match=message):
        carpool.plan(*town, **options)


@pytest.mark.parametrize(
    ("rows", "flows"),
    [
        ([pickup(), delivery(2), delivery(3)], [(0, 1, 2), (0, 2, 3)]),
        ([pickup(2), pickup(), pickup(), delivery(8)], [(0, 3, 2), (1, 3, 3), (2, 3, 3)]),
        ([pickup(5), delivery(2), delivery()], [(0, 1, 2), (0, 2, 3)]),
        ([pickup(1, "x"), pickup(2, "y"), delivery(None, "y"), delivery(1, "x")], [(0, 3, 1), (1, 2, 2)]),
        ([pickup(), delivery(2, "x"), delivery(3, "y")], [(0, 1, 2), (0, 2, 3)]),
    ],
)
def test_loads_ride_from_pickups_to_deliveries(rows, flows):
    assert job(*rows, capacity=9).flows == flows


def test_loads_that_cannot_be_followed_matter_only_under_a_capacity():
    rows = pickup(5), delivery(2)
    assert job(*rows).flows is None
    with pytest.raises(carpool.InputError, match="picks up 5 and delivers 2"):
        job(*rows, capacity=9)


def test_shipments_are_groups_and_a_lone_site_joins_the_nearest():
    rows = [pickup(1, "x"), delivery(1, "x"), pickup(1, "y", lat=1), delivery(1, "y")]
    assert job(*rows, {"lat": 0.9}, keep_together="shipment").groups == [[0, 1], [2, 3, 4]]
    assert job(*rows, {}, {}, keep_together="shipment").groups == [[0, 1], [2, 3], [4, 5]]
    assert job(*rows, delivery(), {}, keep_together="shipment").groups == [[0, 1, 2, 3, 4, 5]]


@pytest.mark.parametrize(
    ("first", "second", "start", "departure", "wait"),
    [
        ({}, {}, None, 8, 0),
        ({}, {}, "5:00", 5, 0),
        ({}, {"latest_s": 6 * HOUR}, None, 5, 0),
        ({}, {"earliest_s": 12 * HOUR}, "5:00", 11, 0),
        ({"latest_s": 9 * HOUR}, {"earliest_s": 12 * HOUR}, None, 9, 2),
    ],
)
def test_the_departure_makes_the_trip_shortest(first, second, start, departure, wait):
    visits = job(first, second, start=start).timetable.visits([0, 1], [0, HOUR])
    assert (visits[0].arrival_s, visits[1].wait_s) == (departure * HOUR, wait * HOUR)


def test_a_failed_search_is_told_from_a_proof():
    def message(certain):
        obstacle = Obstacle(
            rule="duration",
            group=0,
            sites=(0, 1),
            needed=33_000,
            allowed=32_400,
            proven=certain,
            at_least=certain,
        )
        return str(no_plan([obstacle], job(pickup(), delivery(), max_hours=9)))

    assert "is possible: A needs at least 9 h 10 min, 10 min more than max_hours=9" in message(True)
    assert "`max_hours` to at least 9.2" in message(True)
    assert "time_limit" not in message(True)
    assert "found in time" in message(False)
    assert "time_limit" in message(False)


@pytest.mark.parametrize(("max_routes", "routes"), [(None, 3), (2, 2)])
def test_a_route_worse_than_driving_alone_is_replaced_if_trucks_allow(max_routes, routes):
    along = np.array([0.0, 1, 50, 51, 100, 200, 101, 199])
    weights = abs(along[:, None] - along)
    rules = Rules(
        times=weights, service=np.zeros(8), windows=np.tile([0, np.inf], (8, 1)), max_routes=max_routes
    )
    alone = [[0, 1], [2, 3], [4, 5], [6, 7]]
    best = no_worse_than_alone(Instance(weights, alone, rules=rules), [[0, 1, 2, 3], [4, 6, 7, 5]], alone)
    assert (len(best), best[-1]) == (routes, [4, 6, 7, 5])
