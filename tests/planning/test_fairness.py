from itertools import combinations, permutations

import numpy as np
import pytest

import carpool
from carpool.model import Settings
from carpool.model.carbon import co2_kg_per_km
from carpool.model.settings import SPLITS
from carpool.planning import connect_sites
from carpool.planning.allocation import alternatives
from carpool.planning.evaluation.evaluate import evaluate, metres_and_cents
from carpool.planning.problem.build import build_problem
from carpool.progress import silent
from carpool.sites import settle_day
from carpool.solver import Trip
from tests.osm_builder import OsmBuilder, lat_lon
from tests.town import write_sites, write_town

CROSSING = [
    ("A", "a1", "pickup", 100, 0),
    ("A", "a2", "delivery", 1500, 600),
    ("B", "b1", "pickup", 1300, 400),
    ("B", "b2", "delivery", 300, 200),
    ("C", "c1", "pickup", 700, 0),
    ("C", "c2", "delivery", 900, 1400),
]


def brute_force(metres, companies):
    """Company i picks up at site 2i and delivers at 2i + 1."""
    sites = [site for company in companies for site in (2 * company, 2 * company + 1)]
    tours = (t for t in permutations(sites) if all(t.index(2 * c) < t.index(2 * c + 1) for c in companies))
    best = min(metres[tour, np.roll(tour, -1)].sum() for tour in tours)
    for size in range(1, len(companies)):
        for part in combinations(companies, size):
            rest = [company for company in companies if company not in part]
            best = min(best, brute_force(metres, part) + brute_force(metres, rest))
    return best


def street_of(count, tmp_path):
    sites = [
        (f"Firm {firm}", f"{firm}{role}", role, 100 + 200 * ((firm * step) % 9), y)
        for firm in range(count)
        for role, step, y in (("pickup", 2, 0), ("delivery", 5, 200 + 200 * (firm % 4)))
    ]
    return write_sites(tmp_path / "firms.csv", sites)


def test_coalition_costs_equal_brute_force_and_shapley_its_definition(tmp_path, monkeypatch):
    roads, path = write_town(tmp_path, one_way=True)[1], write_sites(tmp_path / "crossing.csv", CROSSING)
    solved, solve = {}, alternatives.coalition_plans
    monkeypatch.setattr(
        alternatives, "coalition_plans", lambda *a, **k: solved.update(solve(*a, **k)) or solved
    )
    plan = carpool.plan(path, roads, split="shapley")

    metres = connect_sites(carpool.read_sites(path), carpool.load_roads(roads), Settings(), silent).metres
    costs = {mask: brute_force(metres, [c for c in range(3) if mask >> c & 1]) for mask in range(1, 8)}
    driven = {m: sum(metres[c, np.roll(c, -1)].sum() for _, c in own.trips) for m, own in solved.items()}
    assert driven == costs
    expected = np.zeros(3)
    for order in permutations(range(3)):
        expected[list(order)] += np.diff([0, *(costs[m] for m in np.cumsum([1 << c for c in order]))]) / 6
    assert [share.share_m for share in plan.companies] == pytest.approx(expected, abs=0.99)
    assert plan.saving_m > 0


@pytest.mark.parametrize("options", [{}, {"cost_per_hour": 41.7, "service_min": 7, "optimize": "time"}])
def test_every_split_adds_up_to_the_metre_and_the_cent(town, options):
    plan = carpool.plan(*town, split="nucleolus", cost_per_km=1.37, **options)
    total = round(plan.distance_m * 0.137 + plan.duration_s * options.get("cost_per_hour", 0) / 36)
    assert sorted(split.method for split in plan.fairness.splits) == sorted(SPLITS)
    for split in plan.fairness.splits:
        assert (sum(split.metres), sum(split.cents)) == (plan.distance_m, total)
        assert abs(split.cents[2] - plan.companies[2].alone_cents) <= 1
    chosen = plan.fairness.splits[0]
    assert chosen.method == "nucleolus"
    assert [(s.share_m, s.share_cents) for s in plan.companies] == [
        *zip(chosen.metres, chosen.cents, strict=True)
    ]
    assert plan.fairness.verdict.startswith("Nobody gains by leaving")
    assert (plan.fairness.coalitions, plan.fairness.complete, plan.fairness.core_empty) == (7, True, False)


@pytest.mark.parametrize("depot", [None, lat_lon(500, 400)])
def test_coalitions_are_measured_as_their_routes_would_be(town, tmp_path, depot):
    windows = [("8:00", "8:05"), ("10:00", "")] + [("", "")] * 4
    rows = [site + window for site, window in zip(CROSSING, windows, strict=True)]
    sites = carpool.read_sites(write_sites(tmp_path / "timed.csv", rows, ("earliest", "latest")))
    settings = Settings(optimize="time", service_min=3, depot=depot, cost_per_km=1, cost_per_hour=30)
    data = build_problem(settle_day(sites, settings), carpool.load_roads(town[1]), silent)
    trips = [Trip(0, (0, 2, 1, 3)), Trip(0, (4, 5))]
    routes = evaluate(data, dict(enumerate(trips, 1)))
    assert routes[0].stops[2].wait_s > 0
    for trip, route in zip(trips, routes, strict=True):
        expected = route.distance_m, route.distance_m / 10 + route.duration_s * 30 / 36
        assert metres_and_cents(data, trip) == pytest.approx(expected)


def test_three_companies_of_which_only_two_fit_a_shift_have_an_empty_core(tmp_path):
    lane = OsmBuilder()
    lane.road((0, 0), (1200, 0))
    sites = [(name, f"{name}{x}", "", x, 0) for name in "ABC" for x in (100, 1100)]
    files = write_sites(tmp_path / "three.csv", sites), lane.write(tmp_path / "lane.osm")
    fairness = carpool.plan(*files, service_min=30, max_hours=2.5, split="equal-profit").fairness
    assert fairness.core_empty
    assert len(fairness.splits[0].leavers) == 2
    assert fairness.splits[0].leavers_gain_m == pytest.approx(fairness.splits[0].metres[0] / 2, abs=2)
    assert "No split suits everyone" in fairness.verdict


def test_five_companies_get_a_verdict_and_the_other_splits_only_when_asked(town, tmp_path):
    sites = street_of(5, tmp_path)
    quick, full = (carpool.plan(sites, town[1], compare_splits=asked).fairness for asked in (False, True))
    assert len(quick.splits) == 1 and quick.coalitions > 6
    assert quick.splits[0].leavers == full.splits[0].leavers
    assert (len(full.splits), full.coalitions, full.complete) == (4, 31, True)


def test_a_sampled_split_says_so(town, tmp_path, monkeypatch):
    monkeypatch.setattr("carpool.games.sampling.MOST_COALITIONS", 100)
    fairness = carpool.plan(street_of(8, tmp_path), town[1], split="shapley").fairness
    assert not fairness.complete and fairness.core_empty is not False
    assert any(fairness.splits[0].error_m)
    assert [bool(split.note) for split in fairness.splits] == [True, False, True, True]


def test_the_summary_shows_money_carbon_and_the_verdict(run, town, tmp_path):
    flags = ["--split", "shapley", "--cost-per-km", 2, "--co2-kg-per-km", 0.5]
    code, out, _ = run("plan", town[0], "--roads", town[1], "--out", tmp_path / "plan", *flags)
    assert code == 0
    for words in ("Cost: 4.80 shared, 7.20 alone", "1.2 kg shared, 1.8 kg alone", "Nobody gains by leaving"):
        assert words in out


def test_the_carbon_factor_follows_the_vehicle_unless_given():
    assert co2_kg_per_km(Settings(vehicle="van")) == 0.268
    assert co2_kg_per_km(Settings(co2_kg_per_km=0)) == 0


def test_bad_prices_and_splits_are_all_named():
    with pytest.raises(carpool.InputError) as refused:
        Settings(
            split="even", cost_per_km=-1, cost_per_hour=float("nan"), co2_kg_per_km="1", compare_splits="y"
        )
    assert len(refused.value.problems) == 5
