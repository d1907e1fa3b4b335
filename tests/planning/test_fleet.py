"""Unlike trucks: their roads, hours and prices, and what each company then pays."""

import pytest

import carpool
from tests.osm_builder import OsmBuilder, lat_lon
from tests.planning.crow_flies import at, day
from tests.planning.test_goods_flows import HOME, calls, delivery, pickup

HOUR = 3600


def truck(name, company=None, x_km=0, **more):
    return {"truck": name, "company": company, "cost_per_km": 1, **at(x_km), **more}


def on_map(x, y=0):
    return dict(zip(("lat", "lon"), lat_lon(x, y), strict=True))


@pytest.fixture
def weak_lane(tmp_path):
    roads = OsmBuilder()
    roads.road((0, 0), (1000, 0), (3000, 0))
    roads.road((1000, 0), (1000, 3000), maxweight="3.5", name="Weak Lane")
    return roads.write(tmp_path / "lane.osm")


LORRY = {"truck": "Lorry", "vehicle": "truck", "cost_per_km": 1, **on_map(100)}
VAN = {"truck": "Van", "vehicle": "van", "cost_per_km": 5, **on_map(100)}


@pytest.mark.parametrize("up_the_lane", [500, 2500])
def test_a_site_goes_to_the_truck_that_gets_to_its_door(weak_lane, up_the_lane):
    rows = [{"site_id": "far", **on_map(1000, up_the_lane)}, {"site_id": "main", **on_map(2900)}]
    plan = carpool.plan(rows, weak_lane, fleet=[LORRY, VAN])
    assert {route.truck.name: route.stops[0].site.site_id for route in plan.routes} == {
        "Van": "far",
        "Lorry": "main",
    }
    assert not any("stops there" in warning for warning in plan.warnings)


def test_a_site_that_no_truck_reaches_is_an_error_or_left_out(weak_lane):
    rows = [{"site_id": "far", **on_map(1000, 2500)}, {"site_id": "main", **on_map(2900)}]
    with pytest.raises(carpool.RoadError, match="site far"):
        carpool.plan(rows, weak_lane, fleet=[LORRY])
    plan = carpool.plan(rows, weak_lane, fleet=[LORRY], allow_unserved=True)
    assert (calls(plan), [each.site.site_id for each in plan.unserved]) == (["main"], ["far"])


def test_a_truck_that_cannot_leave_its_base_is_not_used(weak_lane):
    plan = carpool.plan([on_map(2900)], weak_lane, fleet=[LORRY | on_map(1000, 2500), VAN])
    assert [route.truck.name for route in plan.routes] == ["Van"]
    assert any("Lorry is not used" in warning for warning in plan.warnings)


def test_a_written_matrix_has_the_bases_and_plans_as_the_roads_do(weak_lane, run, tmp_path):
    def saved(name, header, *rows):
        lines = (f"{label},{','.join(map(str, lat_lon(x, 0)))}" for label, x in rows)
        (tmp_path / name).write_text("\n".join([header, *lines]))
        return tmp_path / name

    sites = saved("s.csv", "site_id,lat,lon", ("a", 2000), ("b", 2900))
    fleet = saved("f.csv", "truck,lat,lon", ("Yard", 100), ("Twin", 100), ("At a", 2000))
    matrix = tmp_path / "m.csv"
    assert run("matrix", sites, "--fleet", fleet, "--roads", weak_lane, "--out", matrix)[0] == 0
    assert matrix.read_text("utf-8-sig").splitlines()[0] == "site_id,a,b,Yard"
    matrix.write_text(matrix.read_text("utf-8-sig").replace("Yard", "Twin"))
    assert carpool.plan(sites, matrix=matrix, fleet=fleet).distance_m == pytest.approx(1800, abs=4)
    assert carpool.plan(sites, matrix=matrix, depot=lat_lon(2000, 0)).distance_m == pytest.approx(1800, abs=4)


@pytest.mark.parametrize(
    ("end", "km"), [({}, 6), ({"returns": "no"}, 3), ({f"end_{k}": v for k, v in at(4).items()}, 4)]
)
def test_a_trip_ends_where_its_truck_does(end, km):
    plan = day([delivery("a", 1, 3)], [truck("T", **end)])
    assert (plan.distance_m, plan.cost_cents, plan.lower_bound) == (1000 * km, 100 * km, 100 * km)


def test_a_night_shift_serves_the_next_mornings_window_and_takes_its_break():
    shift = {"earliest": "22:00", "latest": "06:00", "break_min": 30, "break_window": "00:00-01:00"}
    rows = [delivery("a", 1, 15, window="22:00-23:00"), delivery("b", 1, 30, window="03:00-04:00")]
    plan = day(rows, [truck("T", cost_per_hour=10, **shift)])
    (route,) = plan.routes
    assert (route.start_s, route.end_s, plan.cost_cents) == (22.5 * HOUR, 28 * HOUR, 11_500)
    assert route.stops[1].windows == ((27 * HOUR, 28 * HOUR),)
    assert 24 * HOUR <= route.driver_break.start_s <= 25 * HOUR
    assert any("next morning's" in warning for warning in plan.warnings)


def test_a_deadline_after_midnight_may_be_met_in_the_evening():
    (route,) = day([delivery("a", 1, 15, latest="02:00")], depot=HOME, start="22:00").routes
    assert route.end_s == 23 * HOUR


def test_the_most_important_orders_are_served_and_only_they_are_compared():
    rows = [delivery("near", 1, 1), delivery("far", 1, 14, priority=1), delivery("b", 1, -9, company="B")]
    plan = day(rows, [truck("T", max_hours=1)], allow_unserved=True, service_min=3)
    assert calls(plan) == ["far"]
    assert [(share.alone_m, share.share_cents) for share in plan.companies] == [(28_000, 2800), (0, 0)]


def test_a_day_of_which_nothing_fits_is_an_empty_plan(tmp_path):
    plan = day([delivery("a", 1, 3, needs="crane")], [truck("T")], allow_unserved=True)
    assert (plan.routes, plan.cost_cents, len(plan.unserved)) == ((), 0, 1)
    assert (plan.write(tmp_path / "plan") / "unserved.csv").is_file()


def two_firms(load=1, **needs):
    return [
        *(pickup("W", None, 0), delivery("a", 1, 5)),
        *(pickup("W", None, 0, company="B"), delivery("b", load, 5, company="B", **needs)),
    ]


def bills(plan):
    return [(share.alone_cents, share.share_cents, share.pays_cents) for share in plan.companies]


def test_the_owner_of_the_truck_is_paid_by_the_others():
    plan = day(two_firms(), [truck("A's", "A", cost_per_day=20), truck("B's", "B", cost_per_day=50)])
    # Had B hidden its truck, it would be priced with A's. So it pays no more for offering it.
    assert bills(plan) == [(3000, 1500, -1500), (6000, 1500, 1500)]
    assert "would pay less" in plan.fairness.verdict


def test_a_company_with_a_small_truck_makes_more_trips_alone():
    plan = day(two_firms(load=9), [truck("A's", "A", capacity=10), truck("B's", "B", capacity=3)])
    assert calls(plan).count("b") == 1
    assert [(share.alone_m, share.note) for share in plan.companies] == [(10_000, ""), (30_000, "")]


def test_a_company_that_cannot_manage_is_priced_with_more_hired_trucks():
    rows = [*two_firms(window="09:00-09:05"), delivery("c", 1, -5, company="B", window="09:00-09:05")]
    plan = day(rows, [truck("A's", "A"), truck("Hired", cost_per_day=100)])
    assert (plan.companies[1].alone_cents, sum(share.pays_cents for share in plan.companies)) == (
        22_000,
        11_000,
    )
    assert [("2 × Hired" in share.note) for share in plan.companies] == [False, True]


def test_a_company_that_no_hired_truck_can_serve_is_priced_with_the_fleets_kinds():
    plan = day(two_firms(needs="crane"), [truck("A's", "A", equipment="crane"), truck("Hired")])
    assert plan.companies[1].alone_cents == 1000
    assert "B cannot manage alone" in plan.companies[1].note and "1 × A's" in plan.companies[1].note


def test_two_companies_do_not_both_get_the_one_hired_truck():
    rows = [
        delivery("a", 1, 5, window="09:00-09:05"),
        delivery("b", 1, -5, company="B", window="09:00-09:05"),
    ]
    fleet = [truck("A's", "A", cost_per_day=50), truck("B's", "B", cost_per_day=70), truck("Hired")]
    plan = day(rows, fleet)
    assert ([share.alone_cents for share in plan.companies], plan.cost_cents) == ([1000, 1000], 7000)
    assert plan.fairness.core_empty and plan.fairness.splits[0].leavers_gain_cents == 2500


@pytest.mark.parametrize(
    ("window", "shifts", "served_h"),
    [
        ("22:00-06:00", ["04:00-12:00"], 4.5),
        ("00:00-02:00", ["22:00-07:00"], 24),
        ("before 02:00", ["22:00-07:00"], 22.5),
        ("before 02:00", ["00:00-07:00"], 0.5),
        ("05:00-20:00", ["22:00-07:00"], 29),
        ("04:00-05:10", ["05:00-14:00", "21:00-07:00"], 28),
    ],
)
def test_a_window_is_open_on_whichever_day_a_shift_meets_it(window, shifts, served_h):
    (route,) = day([delivery("a", 1, 15, window=window)], [truck(s, shift=s) for s in shifts]).routes
    assert route.stops[0].departure_s == served_h * HOUR


def test_a_night_with_no_start_is_told_how_to_stay_one_night():
    rows = [delivery("a", 1, 15, window="23:00-00:30"), delivery("b", 1, 15, window="01:00-02:00")]
    assert any("an evening time" in warning for warning in day(rows, depot=HOME).warnings)
    assert day(rows, depot=HOME, start="20:00").duration_s == 1.5 * HOUR


def test_a_truck_with_no_price_beside_priced_ones_is_named():
    plan = day([delivery("a", 1, 3)], [truck("Own", cost_per_km=None), truck("Hired")])
    assert any("no price is given for Own" in warning for warning in plan.warnings)


def test_no_truck_sets_out_before_the_start_whatever_its_shift():
    fleet = [
        truck("Dawn", earliest="03:00", latest="09:00", cost_per_km=0.1),
        truck("Day", earliest="06:00", latest="18:00"),
    ]
    (route,) = day([delivery("a", 1, 3)], fleet, start="11:15").routes
    assert (route.truck.name, route.start_s) == ("Day", 11.25 * HOUR)


def test_advice_to_start_a_shift_earlier_moves_the_start_too():
    fleet = [truck("Day", earliest="09:00", latest="18:00")]
    with pytest.raises(carpool.NoPlanError, match="set `start` to"):
        day([delivery("a", 1, 3, window="07:00-08:00")], fleet, start="10:00")


def dated(name, role, opens, closes):
    return {"site_id": name, "role": role, "earliest": opens, "latest": closes, **at(len(name))}


def test_a_night_run_may_carry_two_dates_and_two_days_may_not():
    evening = dated("P", "pickup", "2026-05-31 21:00", "2026-05-31 21:30")
    (route,) = day([evening, dated("DD", "delivery", "2026-06-01 02:00", "2026-06-01 05:00")]).routes
    assert [stop.service.start_s for stop in route.stops] == [21.5 * HOUR, 26 * HOUR]
    with pytest.raises(carpool.InputError, match="To plan one day, pass date='2026-05-31'"):
        day([evening, dated("DD", "delivery", "2026-06-01 14:00", "2026-06-01 16:00")])
