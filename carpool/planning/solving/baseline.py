"""What each company would drive alone, under the same rules but for the limit on the number of routes."""

from collections.abc import Sequence

from carpool.planning.settings import Settings
from carpool.planning.solving.apart import Apart, Means, OwnPlan
from carpool.progress import Progress
from carpool.solver import Clock, Trips, best_trips

STAGE = "Planning each company alone"
# The most that the drive-alone routes take of the time limit. With few trucks they are a poor start for the
# shared ones, since each company counts on the hired.
ALONE_TIME, ALONE_TIME_WITH_FLEET = 0.3, 0.08
# For companies that then have no plan, on top of the time limit: its fraction, and the bounds of their
# search.
SECOND_TRY_TIME, FEWEST_STEPS_PER_SITE, MOST_STEPS_PER_SITE = 0.1, 10, 1000


def each_alone(apart: Apart, seed: int, clock: Clock, progress: Progress) -> tuple[list[Trips], bool]:
    """Each company's trips with the trucks at hand, complete or not, and whether time cut any short."""
    sizes = [len(own) for own in apart.orders]
    trips: list[Trips] = [[] for _ in sizes]
    limited = any(truck.count is not None for truck in apart.instance.fleet)
    time = clock.part(ALONE_TIME_WITH_FLEET if limited else ALONE_TIME)
    sites_left, hurried = sum(sizes), False

    def tick() -> None:
        progress(STAGE, 1 - sites_left / sum(sizes))

    # Small companies go first, leaving spare time.
    for player in sorted(range(len(sizes)), key=sizes.__getitem__):
        tick()
        for _, part in apart.parts(1 << player, [Means.AT_HAND]):
            own = best_trips(part.instance, seed, time.part(sizes[player] / sites_left), tick)
            trips[player], hurried = part.outward(own.trips), hurried or own.cut_short
        sites_left -= sizes[player]
    return trips, hurried


def baselines(
    apart: Apart, found: Sequence[Trips], shared: Trips, settings: Settings, progress: Progress
) -> list[OwnPlan]:
    """A company could drive its own stops in the shared order, so its baseline is no worse than that."""
    from carpool.solver import step_seconds

    affordable = SECOND_TRY_TIME * settings.time_limit / apart.instance.size / step_seconds(apart.instance)
    steps, plans = min(max(affordable, FEWEST_STEPS_PER_SITE), MOST_STEPS_PER_SITE), []
    for player, own in enumerate(found):
        known = list(apart.taken_over(1 << player, Means.AT_HAND, [own, shared]))
        if not known:
            progress(STAGE, player / len(found))
            known = [apart.searched(1 << player, [own, shared], settings.seed, steps)]
        plans.append(min(known, key=lambda plan: plan.cost))
    return plans
