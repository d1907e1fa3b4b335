"""How many stops a replan moves, and what it costs beside planning afresh, when orders are added to a day."""

import argparse
import csv
import random
from pathlib import Path
from statistics import mean
from typing import Any

import carpool

FRESH_PLANS = 2


def compare(orders: list[dict[str, str]], added: int, options: dict[str, Any]) -> tuple[float, int]:
    """Plans a day without some deliveries, and then adds them by replanning.

    Returns the share of the earlier stops that change truck, and the new plan's cost.
    """
    late = random.Random(options["seed"]).sample([row for row in orders if row["role"] == "delivery"], added)
    morning = carpool.plan([row for row in orders if row not in late], **options)
    replanned = carpool.plan(orders, from_plan=morning, **options)
    moved = [each for each in replanned.changes or () if each.from_route]
    stops = sum(stop.kind == "site" for route in morning.routes for stop in route.stops)
    return len(moved) / stops, replanned.cost


def main(arguments: list[str] | None = None) -> None:
    """Prints the comparison for each trial, and for all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("day", type=Path, help="a folder of orders.csv, fleet.csv and matrix.csv")
    parser.add_argument("--roads", type=Path, help="a road extract, for a day with no matrix")
    parser.add_argument("--added", type=int, default=5)
    parser.add_argument("--trials", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=10)
    given = parser.parse_args(arguments)
    with (given.day / "orders.csv").open(encoding="utf-8-sig", newline="") as file:
        orders = list(csv.DictReader(file))
    options = {"fleet": given.day / "fleet.csv", "time_limit": given.seconds}
    options |= {"roads": given.roads} if given.roads else {"matrix": given.day / "matrix.csv"}
    fresh = mean(carpool.plan(orders, seed=seed, **options).cost for seed in range(FRESH_PLANS))
    results = []
    for seed in range(given.trials):
        moved, cost = compare(orders, given.added, options | {"seed": seed})
        results.append((moved, cost / fresh))
        print(f"Moved {moved:.1%}, at {cost / fresh:.3f} times the cost of a fresh plan", flush=True)
    shares, ratios = zip(*results, strict=True)
    print(f"At most {max(shares):.1%} moved. The mean cost is {mean(ratios):.3f} times that of a fresh plan.")


if __name__ == "__main__":
    main()
