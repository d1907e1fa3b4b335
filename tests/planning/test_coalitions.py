import os
import signal
import socket
import subprocess
import sys

import distributed
import numpy as np
import pytest

from carpool import InputError
from carpool.planning.allocation import executors
from carpool.planning.allocation.coalitions import coalition_plans
from carpool.planning.solving.coalition_problem import CoalitionPlan, CoalitionProblem, FleetFallback
from carpool.progress import silent
from carpool.solver import Clock, Instance, Trip
from tests.solver import cases


def game(companies, sites_each, make_weights=cases.one_way):
    rng = np.random.default_rng(companies)
    weights = make_weights(rng, companies * sites_each)
    groups = np.arange(len(weights)).reshape(companies, -1).tolist()
    shipments = [{"pickup": group[0], "delivery": site} for group in groups for site in group[1:]]
    return weights, groups, shipments


def solved(weights, groups, shipments, masks=None, cluster=None, progress=silent):
    everyone = (1 << len(groups)) - 1
    pairs = np.array([(shipment["pickup"], shipment["delivery"]) for shipment in shipments], np.int32)
    instance = Instance(np.array(weights, float), groups, pairs)
    apart = CoalitionProblem(instance, instance.subinstance(range(instance.size)), groups, {}, [0])
    known = {
        mask: CoalitionPlan(
            0, FleetFallback.AT_HAND, instance.cost(own), [Trip(0, tuple(group)) for group in own]
        )
        for mask, own in ({1 << n: [group] for n, group in enumerate(groups)} | {everyone: groups}).items()
    }
    masks = range(1, everyone) if masks is None else masks
    plans = coalition_plans(
        apart, masks, known, time_limit=1, cluster=cluster, progress=progress, clock=Clock()
    )
    return {mask: [list(trip.stops) for trip in plan.trips] for mask, plan in plans.items()}


def cost_of(mask, plan, weights, groups, shipments):
    own = [group for n, group in enumerate(groups) if mask >> n & 1]
    theirs = [shipment for shipment in shipments if any(shipment["pickup"] in group for group in own)]
    return cases.checked_cost(weights, own, plan, theirs)


@pytest.mark.parametrize("masks", [None, [3, 12, 15, 48, 60, 21]])
def test_no_group_costs_more_than_its_parts(masks):
    problem = game(6, 5, cases.arbitrary)
    costs = {mask: cost_of(mask, plan, *problem) for mask, plan in solved(*problem, masks).items()}
    assert set(costs) >= set(masks or range(1, 64))
    assert all(
        costs[a | b] <= costs[a] + costs[b] for a in costs for b in costs if not a & b and a | b in costs
    )


def test_a_cluster_gives_the_same_plans_though_a_worker_is_killed_midway():
    problem = game(7, 4)
    locally = solved(*problem)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **options) as cluster, distributed.Client(cluster) as watcher:
        victims, killed_at = list(watcher.run(os.getpid).values())[:1], []

        def kill_one(stage, fraction):
            if fraction > 0.1 and victims:
                os.kill(victims.pop(), getattr(signal, "SIGKILL", signal.SIGTERM))
                killed_at.append(fraction)

        assert solved(*problem, cluster=cluster.scheduler_address, progress=kill_one) == locally
    assert killed_at[0] < 1


def test_a_cluster_that_is_not_there_or_has_no_workers_is_named(monkeypatch):
    monkeypatch.setattr(executors, "NO_WORKERS_S", 0.2)
    with (
        distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as empty,
        pytest.raises(InputError, match="Check that it has workers"),
    ):
        solved(*game(3, 2), cluster=empty.scheduler_address)
    monkeypatch.setattr(executors, "CONNECT_S", 0.2)
    with socket.socket() as unused, pytest.raises(InputError, match="No Dask scheduler answers"):
        unused.bind(("127.0.0.1", 0))
        solved(*game(3, 2), cluster=f"tcp://127.0.0.1:{unused.getsockname()[1]}")


WITHOUT_CARPOOL = """
import sys, distributed
sys.modules["carpool"] = None
options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
with distributed.LocalCluster(n_workers=int(sys.argv[1]), processes=False, **options) as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""


def cluster_without_carpool(workers):
    command = [sys.executable, "-c", WITHOUT_CARPOOL, str(workers)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def test_the_scheduler_needs_no_carpool():
    with cluster_without_carpool(workers=0) as scheduler:
        address = scheduler.stdout.readline().strip()
        options = [
            "--host",
            "127.0.0.1",
            "--dashboard-address",
            "127.0.0.1:0",
            "--no-nanny",
            "--nthreads",
            "1",
        ]
        with subprocess.Popen(
            [sys.executable, "-m", "distributed.cli.dask_worker", address, *options]
        ) as worker:
            try:
                assert solved(*game(3, 3), cluster=address) == solved(*game(3, 3))
            finally:
                worker.kill()


def test_workers_without_carpool_are_named():
    with cluster_without_carpool(workers=1) as cluster, pytest.raises(InputError, match="version of Carpool"):
        solved(*game(3, 2), cluster=cluster.stdout.readline().strip())
