"""A finished plan, read back from its plan.json."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from carpool.export.outcome import Outcome
from carpool.solver import nearness
from carpool.spelling import spelled
from carpool.web.early_messages import with_options
from carpool.web.jobs.stored import settings_from
from carpool.web.values import Refused


def read_plan(folder: Path) -> dict[str, Any]:
    try:
        plan = json.loads((folder / "plan.json").read_bytes())
    except (OSError, ValueError) as error:
        raise Refused(410, "This plan's files are missing or damaged. Run it again from History.") from error
    # Only the first release lacks this key. Later plans are written with the labels of the pages.
    if "loss_note" not in plan:
        plan["warnings"] = [spelled(with_options(warning)) for warning in plan["warnings"]]
        if fairness := plan.get("fairness"):
            fairness["verdict"] = spelled(with_options(fairness["verdict"]))
    # A plan that an earlier version stored is all driving, and has no depot, rates or statements.
    return {
        "driving_s": plan["duration_s"],
        "alone_driving_s": plan["alone_duration_s"],
        "depot": None,
        "fairness": None,
        "saving_cents": None,
        "co2_kg_per_km": None,
    } | plan


def stored_outcome(plan: dict[str, Any]) -> Outcome:
    cost = plan["driving_s" if plan["settings"]["optimize"] == "time" else "distance_m"]
    stops = [stop for route in plan["routes"] for stop in route["stops"]]
    return Outcome(
        settings=settings_from(plan["settings"]),
        metres=(plan["distance_m"], plan["alone_distance_m"]),
        driving_s=(plan["driving_s"], plan["alone_driving_s"]),
        cents=(plan.get("cost_cents"), plan.get("alone_cents")),
        alone_trucks=sum(share.get("alone_trucks", 1) for share in plan["companies"]),
        companies=len(plan["companies"]),
        has_windows=any(stop.get(end) is not None for stop in stops for end in ("earliest_s", "latest_s")),
        quality=nearness(cost, plan["lower_bound"], plan["optimal"]),
    )


@cache
def derived_notes(folder: Path) -> dict[str, str | None]:
    """For a plan stored before summaries had them. Its folder never changes, so it is read once."""
    try:
        return stored_outcome(read_plan(folder)).notes
    except (Refused, LookupError, TypeError, ValueError):
        # One damaged plan must not keep the history from opening.
        return {"loss_note": None, "quality_note": None}
