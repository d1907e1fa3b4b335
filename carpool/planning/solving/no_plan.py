"""Why orders are left out, in a planner's terms."""

from carpool.errors import NoPlanError, Problem
from carpool.planning.problem.commission import Commission
from carpool.solver import Instance, Solution
from carpool.spelling import Option, marked


def refusal(commission: Commission, instance: Instance, solution: Solution) -> NoPlanError:
    verdict = "No plan is possible" if solution.settled else "No plan was found in time, though one may exist"
    sites = {commission.rows[row].site: why for row, why in reasons(commission, instance, solution).items()}
    way_out = f"{Option('allow_unserved')} plans the rest."
    return NoPlanError(
        Problem(f"{verdict}: {site.label} is left out. {why} {way_out}", site.file, site.row)
        for site, why in sites.items()
    )


def reasons(commission: Commission, instance: Instance, solution: Solution) -> dict[int, str]:
    return {row: _reason(commission, row) for row in solution.left_out}


def _reason(commission: Commission, row: int) -> str:
    bars = [bar for kind in range(len(commission.trucks)) if (bar := commission.bar(kind, row))]
    if len(bars) < len(commission.trucks):
        return "No truck had the room and the time for it."
    closed = next((bar.roads for bar in bars if bar.roads and not bar.missing), None)
    return (
        marked(closed.message) if closed else f"No truck has {' and '.join(commission.rows[row].site.needs)}."
    )
