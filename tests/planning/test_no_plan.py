"""What a planner is told when orders do not fit. All advice is followed from its words alone."""

import copy
import csv
import random
import re
from collections import Counter

import pytest

import carpool
from carpool.cli.flags import as_flag
from carpool.spelling import spelled
from tests.osm_builder import grid_town, lat_lon

SEEDS = range(10)
ADVICE = re.compile(
    r"(?:^|(?<=\. ))(?:Or )?((?:raise|set|for|keep|let|give|spread|plan) .*?)\.(?= Or |$)", re.I
)


@pytest.fixture(scope="module")
def roads(tmp_path_factory):
    return carpool.load_roads(grid_town(tmp_path_factory.mktemp("roads") / "town.osm", size=12))


class Day:
    """Rows as dicts, and options."""

    def __init__(self, sites, fleet=(), **options):
        self.sites, self.fleet, self.options = sites, list(fleet), options

    def plan(self, folder, roads, **more):
        fleet = {"fleet": written(folder / "fleet.csv", self.fleet)} if self.fleet else {}
        sites = written(folder / "orders.csv", self.sites)
        return carpool.plan(sites, roads, time_limit=5, **fleet, **self.options, **more)

    def refusal(self, folder, roads):
        with pytest.raises(carpool.NoPlanError) as caught:
            self.plan(folder, roads)
        return [spelled(str(problem), as_flag) for problem in caught.value.problems]

    def reasons(self, folder, roads):
        plan = self.plan(folder, roads, allow_unserved=True)
        return {each.site.site_id: spelled(each.reason, as_flag) for each in plan.unserved}

    def after(self, advice):
        day = copy.deepcopy(self)
        for name, value in re.findall(r"--([a-z-]+)(?: to)? ?((?!and|will)[\w:.,]*)", advice):
            value = value.rstrip(",") or True
            if name == "leave-out":
                day.options.setdefault("leave_out", []).append(value)
            else:
                number = isinstance(value, str) and re.fullmatch(r"[\d.]+", value)
                day.options[name.replace("-", "_")] = (
                    (float if "." in value else int)(value) if number else value
                )
        for row, cells in re.findall(r"\(fleet.csv, row (\d+)\) set (.*?)(?=\(|--|$)", advice):
            for column, words, value, unit in re.findall(r'(\w+) to (?:"(.*?)"|([\d:.]+)( kg)?)', cells):
                day.fleet[int(row) - 2][column + unit.replace(" ", "_")] = words or value
        for row, time in re.findall(r"\(orders.csv, row (\d+)\) open until ([\d:]+)", advice):
            site = day.sites[int(row) - 2]
            site["window"] = site["window"][:-5] + time
        if delay := re.search(r"last window close (?:(\d+) h )?(?:(\d+) min )?later", advice):
            for site in (site for site in day.sites if site.get("window")):
                hours, minutes = map(int, site["window"][-5:].split(":"))
                later = 60 * (hours + int(delay[1] or 0)) + minutes + int(delay[2] or 0)
                site["window"] = site["window"][:-5] + time_of(later)
        assert vars(day) != vars(self), advice
        return day


def written(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def at(x, y):
    return dict(zip(("lat", "lon"), lat_lon(x, y), strict=True))


def time_of(minutes):
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def site(name, role, x=500, company="Bakery", **cells):
    return {"company": company, "id": name, "role": role, **at(x, 0), **cells}


def random_day(seed, with_fleet):
    dice = random.Random(f"{seed} {with_fleet}")

    def sometimes(chance, **cells):
        return cells if dice.random() < chance else {}

    def somewhere():
        return at(200 * dice.randrange(11) + 100, 200 * dice.randrange(11))

    def stop(company, name, role, **cells):
        opens = dice.randrange(6 * 60, 11 * 60, 15)
        cells |= sometimes(0.2, window=f"{time_of(opens)}-{time_of(opens + dice.choice([30, 120]))}")
        cells |= sometimes(0.1 * with_fleet, needs=dice.choice(["crane", "chilled"]))
        service = dice.choice([10, 30, 50])
        return {
            "company": company,
            "id": company[0] + name,
            "role": role,
            **somewhere(),
            "service_min": service,
            **cells,
        }

    def load():
        return {"load": dice.randint(1, 9)} | ({"load_kg": 100 * dice.randint(1, 5)} if with_fleet else {})

    sites, companies = [], ["Bakery", "Dairy", "Florist"][: dice.randint(1, 3)]
    for company in companies:
        if dice.random() < 0.5:
            sites.append(stop(company, "W", "pickup"))
            sites += [stop(company, f"D{n}", "delivery", **load()) for n in range(dice.randint(1, 4))]
        else:
            for n in range(dice.randint(1, 2)):
                cells = {"shipment": f"s{n}", **load()}
                sites += [
                    stop(company, f"P{n}", "pickup", **cells),
                    stop(company, f"D{n}", "delivery", **cells),
                ]
    options = sometimes(0.4, max_trucks=dice.randint(1, 2))
    if not with_fleet:
        options |= sometimes(0.6, capacity=dice.randint(5, 12)) | sometimes(0.7, max_hours=dice.randint(2, 4))
        options |= sometimes(0.5, start=time_of(dice.randrange(7 * 60, 9 * 60, 30)))
        options |= sometimes(0.4, depot=tuple(somewhere().values())) | sometimes(
            0.3, keep_together="shipment"
        )
        return Day(sites, **options)
    fleet = [
        {
            "truck": name,
            **somewhere(),
            "capacity": dice.randint(5, 14),
            "capacity_kg": 100 * dice.randint(4, 9),
        }
        | sometimes(0.4, company=dice.choice(companies))
        | sometimes(0.3, equipment="chilled")
        | sometimes(0.7, earliest=dice.choice(["06:00", "08:00"]), latest=dice.choice(["10:00", "12:00"]))
        | sometimes(0.5, max_hours=dice.randint(2, 4))
        | sometimes(0.3, break_min=30, break_earliest="09:00", break_latest="09:30")
        for name in ["Van", "Box", "Flatbed"][: dice.randint(1, 3)]
    ]
    return Day(sites, fleet, **options | sometimes(0.2, keep_together="company"))


@pytest.mark.parametrize(
    ("with_fleet", "expected"),
    [
        (
            False,
            "--capacity --max-hours --max-trucks --start --keep-together --leave-out --allow-unserved open",
        ),
        (True, "count capacity max_hours latest earliest equipment --max-trucks --leave-out open"),
    ],
)
def test_all_advice_works_when_followed(tmp_path, roads, with_fleet, expected):
    advised = Counter()
    for seed in SEEDS:
        day = random_day(seed, with_fleet)
        try:
            day.plan(tmp_path, roads)
        except carpool.NoPlanError as error:
            ways = ADVICE.findall(spelled(str(error.problems[-1]), as_flag))
        else:
            continue
        assert [way for way in ways if "--allow-unserved" not in way], seed
        for way in ways:
            plan = day.after(way).plan(tmp_path, roads)
            assert plan.routes, (seed, way)
            advised.update(way.split())
    assert [word for word in expected.split() if not advised[word]] == []


def test_many_like_orders_are_one_problem_with_a_row(tmp_path, roads):
    sites = [site("W", "pickup"), *(site(f"D{n}", "delivery", load=1, needs="crane") for n in range(200))]
    day = Day(sites, [{"truck": "Van", **at(100, 0), "equipment": "chilled"}])
    assert day.refusal(tmp_path, roads) == [
        "orders.csv, row 3: No plan is possible: site D0 of Bakery needs crane, which no truck has. The like "
        "holds for 199 more: site D1 of Bakery, site D2 of Bakery, site D3 of Bakery, site D4 of Bakery and "
        '195 more. For Van (fleet.csv, row 2) set equipment to "chilled; crane".'
    ]


def test_many_missed_windows_are_mended_by_one_delay(tmp_path, roads):
    orders = [site(f"D{n}", "delivery", 900, load=1, window="00:00-00:20") for n in range(12)]
    day = Day([site("W", "pickup", service_min=60), *orders], keep_together="shipment")
    (message,) = day.refusal(tmp_path, roads)
    assert ADVICE.findall(message) == ["Let each site's last window close 45 min later"]
    assert day.after(message).plan(tmp_path, roads).routes


def test_each_order_left_out_has_its_own_reason(tmp_path, roads):
    sites = [
        site("W", "pickup", 100, service_min=30),
        site("urgent", "delivery", load=1, service_min=120, priority=1),
        site("crowded", "delivery", load=1, service_min=120),
        site("crane", "delivery", load=1, needs="crane"),
        site("both", "delivery", load=1, needs="chilled; ramp"),
        site("early", "delivery", load=1, window="08:00-08:10"),
        site("late", "delivery", load=1, window="13:00-14:00"),
        site("slow", "delivery", load=1, service_min=170, needs="chilled"),
    ]
    shift = {**at(100, 0), "earliest": "08:00", "latest": "12:00"}
    fleet = [
        {"truck": "Van", **shift, "max_hours": 3, "equipment": "chilled"},
        {"truck": "Box", **shift, "max_hours": 2, "equipment": "ramp"},
    ]
    reasons = Day(sites, fleet).reasons(tmp_path, roads)
    expected = {
        "crowded": "fits by itself, .* need a longer working day; orders of a higher priority go first",
        "crane": "needs crane, which no truck has",
        "both": "needs chilled and ramp, which no truck has together",
        "early": r"is reached by Van at 08:3\d at the earliest, .* of 08:10, and Box does no better",
        "late": r"keeps Van out until 13:0\d at the earliest, .* ends at 12:00, and Box does no better",
        "slow": r"fits no truck: it needs at least 3 h 2.* Van may work; it needs chilled, which Box .*",
    }
    assert reasons.keys() == expected.keys()
    assert [reasons[name] for name, words in expected.items() if not re.fullmatch(words, reasons[name])] == []


def test_a_full_truck_is_told_from_a_long_day(tmp_path, roads):
    """The warehouse closes before a truck could reload."""
    sites = [
        site("W", "pickup", 100, window="08:00-08:05", service_min=10),
        *(site(name, "delivery", load=6) for name in "AB"),
    ]
    day = Day(sites, capacity=10, max_trucks=1, keep_together="shipment")
    (reason,) = day.reasons(tmp_path, roads).values()
    assert reason == (
        "fits by itself, but --max-trucks 1 allows no further truck; "
        "beside the other orders it would need more room"
    )
