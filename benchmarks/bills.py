"""How far the bill can be trusted: steady shares, withheld trucks, even days, and the quick verdict."""

import argparse
import random
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import carpool


def steady(orders: Path, options: dict[str, Any], seeds: int) -> None:
    """Prints how far a share strays from its mean: in fresh plans, and for the first plan's routes."""

    def spread(plans: list[carpool.Plan]) -> str:
        shares = np.array([[share.share_cents for share in plan.companies] for plan in plans])
        return f"{abs(shares / shares.mean(axis=0) - 1).max():.1%}"

    fresh = [carpool.plan(orders, seed=seed, **options) for seed in range(seeds)]
    print(f"Fresh plans: {spread(fresh)}. Their costs: {[plan.cost_cents for plan in fresh]}")
    print(f"Their payments: {[[share.pays_cents // 100 for share in plan.companies] for plan in fresh]}")
    with TemporaryDirectory() as folder:
        routes = fresh[0].write(folder) / "manifest.csv"
        for name, earlier in (("as the next version", fresh[0]), ("by themselves", None)):
            again = [
                carpool.plan(orders, seed=seed, routes=routes, from_plan=earlier, **options)
                for seed in (1, 2)
            ]
            print(f"The same routes, {name}: {spread([fresh[0], *again])}")


def balance(orders: Path, options: dict[str, Any], _: int) -> None:
    """Prints the gap between the longest and the shortest day, without `--balance 3` and with it."""
    for percent in (None, 3):
        plan = carpool.plan(orders, balance=percent, **options)
        minutes = [route.duration_s // 60 for route in plan.routes]
        print(f"Balance {percent}: a gap of {max(minutes) - min(minutes)} min, for {plan.cost_cents}")


def _random_day(seed: int, companies: int, orders: int, folder: str) -> tuple[list[dict], list[dict], Path]:
    """Companies with a warehouse, some deliveries and two kinds of truck each, and their straight drives."""
    chance, rows, fleet = random.Random(seed), [], []
    for company in (f"C{number}" for number in range(companies)):
        for number in range(orders + 1):
            place = {"lat": 50 + chance.uniform(0, 0.15), "lon": 8 + chance.uniform(0, 0.2)}
            goods = {"role": "delivery", "load": chance.randint(1, 6)} if number else {"role": "pickup"}
            rows.append(
                {"company": company, "site_id": f"{company}-{number}", "service_min": 20, **goods, **place}
            )
            for kind, capacity, day, km in () if number else (("van", 8, 95, 0.45), ("truck", 20, 170, 0.85)):
                prices = {"cost_per_day": round(day * chance.uniform(0.7, 1.3)), "cost_per_km": km}
                fleet.append(
                    {"truck": f"{company} {kind}", "company": company, "capacity": capacity, "max_hours": 5}
                )
                fleet[-1] |= prices | place
    places = np.array([(111_000 * row["lat"], 71_000 * row["lon"]) for row in rows])
    metres = np.rint(1.3 * np.linalg.norm(places[:, None] - places, axis=2)).astype(int)
    lines = [["site_id", *(row["site_id"] for row in rows)]]
    lines += [[row["site_id"], *map(str, own)] for row, own in zip(rows, metres, strict=True)]
    matrix = Path(folder, "matrix.csv")
    matrix.write_text("\n".join(map(",".join, lines)))
    return rows, fleet, matrix


def withholding(days: int) -> None:
    """Prints each case in which the first company's share falls by over 1% when it hides trucks."""
    found = Counter[str]()
    for seed in range(days):
        with TemporaryDirectory() as folder:
            rows, fleet, matrix = _random_day(seed, 3, 3, folder)
            offered, *others = (
                carpool.plan(rows, fleet=own, matrix=matrix, time_limit=0.5).fairness.splits
                for own in (fleet, fleet[1:], fleet[:1] + fleet[2:], fleet[2:])
            )
        for hidden, splits in zip(("its van", "its truck", "both"), others, strict=True):
            for before, after in zip(offered, splits, strict=True):
                fall = 1 - after.cents[0] / before.cents[0]
                found[after.method] += fall > 0.01
                if fall > 0.01:
                    print(f"Day {seed}, {after.method}: hiding {hidden} lowers the share by {fall:.1%}")
    print(f"Of {3 * days} ways to hide, so many lower a share by over 1%: {dict(found)}")


def verdicts(days: int, companies: int) -> None:
    """Prints the quick verdict on stability and, for up to 12 companies, that from all coalitions."""
    for seed in range(days):
        with TemporaryDirectory() as folder:
            rows, fleet, matrix = _random_day(seed, companies, 3, folder)
            began = time.perf_counter()
            plans = [carpool.plan(rows, fleet=fleet, matrix=matrix)]
            print(f"Day {seed}: {time.perf_counter() - began:.1f} s of {plans[0].settings.time_limit} s")
            if companies <= 12:
                options = {
                    "routes": plans[0].write(Path(folder, "plan")) / "manifest.csv",
                    "from_plan": plans[0],
                }
                plans.append(carpool.plan(rows, fleet=fleet, matrix=matrix, compare_splits=True, **options))
        for fairness in (plan.fairness for plan in plans):
            gain = fairness.splits[0].leavers_gain_cents
            print(
                f"  {fairness.coalitions} groups: one gains {gain} cents; empty core: {fairness.core_empty}"
            )


def main(arguments: list[str] | None = None) -> None:
    """Runs one of the measurements."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["steady", "balance", "withholding", "verdicts"])
    parser.add_argument("day", type=Path, nargs="?", help="a folder of orders.csv, fleet.csv and matrix.csv")
    parser.add_argument("--roads", type=Path, help="a road extract, for a day with no matrix")
    parser.add_argument("--seconds", type=float)
    parser.add_argument("--runs", type=int, default=4, help="how many seeds, or random days")
    parser.add_argument("--companies", type=int, default=12)
    parser.add_argument("--split", default="proportional")
    given = parser.parse_args(arguments)
    if given.what == "withholding":
        withholding(given.runs)
    elif given.what == "verdicts":
        verdicts(given.runs, given.companies)
    else:
        options = {"fleet": given.day / "fleet.csv", "time_limit": given.seconds, "split": given.split}
        options |= {"roads": given.roads} if given.roads else {"matrix": given.day / "matrix.csv"}
        {"steady": steady, "balance": balance}[given.what](given.day / "orders.csv", options, given.runs)


if __name__ == "__main__":
    main()
