"""How many stops a replan moves, and what it costs beside planning afresh, when orders are added to a day."""

import argparse
import csv
import random
from pathlib import Path
from statistics import mean

import carpool


def compare(day: Path, added: int, seed: int, seconds: float, roads: Path | None) -> tuple[float, float]:
    """Plans a day without some deliveries, then adds them by replanning, and compares with a fresh plan.

    The share of the earlier stops that change truck, and the cost over that of a fresh plan.
    """
    with (day / "orders.csv").open(encoding="utf-8-sig", newline="") as file:
        orders = list(csv.DictReader(file))
    late = random.Random(seed).sample([row for row in orders if row["role"] == "delivery"], added)
    options = {"fleet": day / "fleet.csv", "time_limit": seconds, "seed": seed}
    options |= {"roads": roads} if roads else {"matrix": day / "matrix.csv"}
    morning = carpool.plan([row for row in orders if row not in late], **options)
    replanned, afresh = carpool.plan(orders, from_plan=morning, **options), carpool.plan(orders, **options)
    moved = [each for each in replanned.changes or () if each.from_route]
    stops = sum(stop.kind == "site" for route in morning.routes for stop in route.stops)
    return len(moved) / stops, replanned.cost / afresh.cost


def main(arguments: list[str] | None = None) -> None:
    """Prints the comparison for each trial, and the mean."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("day", type=Path, help="a folder of orders.csv, fleet.csv and matrix.csv")
    parser.add_argument("--roads", type=Path, help="a road extract, for a day with no matrix")
    parser.add_argument("--added", type=int, default=5)
    parser.add_argument("--trials", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args(arguments)
    results = []
    for seed in range(options.trials):
        results.append(compare(options.day, options.added, seed, options.seconds, options.roads))
        print("Moved {:.1%}, at {:.3f} times the cost of a fresh plan".format(*results[-1]), flush=True)
    print("Mean: {:.1%}, at {:.3f}".format(*map(mean, zip(*results, strict=True))))


if __name__ == "__main__":
    main()
