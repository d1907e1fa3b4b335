"""What a dispatcher asks of a plan, beyond its settings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, Self

from carpool.planning.plan_data import PlanData
from carpool.planning.route import Route, Stop
from carpool.sites import Round, Visit


@dataclass(frozen=True)
class Revision:
    rounds: Sequence[Round]
    # "given": drive them as they are. "replan": fit them to the lists, moving few stops.
    # "optimise": search freely from them.
    aim: Literal["given", "replan", "optimise"] = "given"
    # The labels of rounds that stay as they are, whatever the aim.
    locked: frozenset[str] = frozenset()
    # What the new plan's changes are counted from; None if it lists none.
    earlier: Sequence[Round] | None = None

    @classmethod
    def replanning(cls, plan: PlanData, locked: Iterable[object] = ()) -> Self:
        rounds = rounds_of(plan.routes)
        return cls(rounds, "replan", frozenset(map(str, locked)), rounds)


def rounds_of(routes: Iterable[Route]) -> list[Round]:
    return [
        Round(
            label=str(route.id),
            visits=tuple(map(_visit, route.stops)),
            trucks=(route.truck.name,) if route.truck.name else (),
        )
        for route in routes
    ]


def _visit(stop: Stop) -> Visit:
    site = stop.site
    if stop.kind == "base":
        return Visit(position=(site.lat, site.lon))
    amounts = {unit: stop.loaded.get(unit, 0) + stop.unloaded.get(unit, 0) for unit in stop.on_board}
    return Visit(site_id=site.site_id, company=site.company, amounts=amounts)
