"""A page per company, with its stops and its bill. It may go to a competitor of the others.

The template is handed the company's own values only. Legs, stop numbers, notes, loads on board and the
plan's totals stay out, since each depends on the other companies' sites. Of the whole plan it learns two
things, without figures: whether it costs more than driving alone, and whether it is optimal.
"""

import math
from dataclasses import dataclass
from typing import Any

from carpool.export.companies import co2_kg, saving_cents, share_error_m, statement_name
from carpool.export.outcome import outcome_of
from carpool.export.page_template import page_template
from carpool.export.rule_summary import rules_kept
from carpool.export.vehicle_note import vehicle_sentence
from carpool.planning import PlanData
from carpool.planning.settings import SPLITS
from carpool.sites import Site

# More stops than this go in two columns, to stay on one page.
MOST_IN_ONE_COLUMN = 16


@dataclass(frozen=True)
class OwnStop:
    truck: int
    site: Site
    arrival_s: int | None
    departure_s: int | None


def company_statements(plan: PlanData) -> dict[str, bytes]:
    """Each statement by its name in the plan folder."""
    template = page_template(__name__, "statement.html")
    outcome = outcome_of(plan)
    terms = {
        "plan_loses": outcome.loss_note is not None,
        "optimal": plan.optimal,
        "objective": outcome.objective,
        "rules": ", ".join(rules_kept(plan.settings, "any time windows")),
        "method": SPLITS[plan.settings.split],
        "method_note": plan.fairness.splits[0].note if plan.fairness else "",
        "cost_per_km": plan.settings.cost_per_km,
        "cost_per_hour": plan.settings.cost_per_hour,
        "co2_kg_per_km": plan.co2_kg_per_km,
        "vehicle_sentence": vehicle_sentence(plan.vehicle, plan.road_source),
        "from_osm": plan.road_source != "matrix",
    }
    return {
        statement_name(index): template.render(terms | _own_values(plan, index)).encode(errors="replace")
        for index in range(len(plan.companies))
    }


def _own_values(plan: PlanData, index: int) -> dict[str, Any]:
    share = plan.companies[index]
    stops = [
        OwnStop(route.id, stop.site, stop.arrival_s, stop.departure_s)
        for route in plan.routes
        for stop in route.stops
        if stop.site.company == share.company
    ]
    half = math.ceil(len(stops) / 2)
    return {
        "share": share,
        "saving_cents": saving_cents(share),
        "co2_kg": [co2_kg(plan, metres) for metres in (share.alone_m, share.share_m, share.saving_m)],
        "error_m": share_error_m(plan, index),
        "columns": [stops] if len(stops) <= MOST_IN_ONE_COLUMN else [stops[:half], stops[half:]],
        "timed": any(stop.arrival_s is not None for stop in stops),
    }
