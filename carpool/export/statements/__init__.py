"""A page per company, with its stops and its bill. The company may compete with the plan's others.

So the template is handed only the company's own view. Of the whole plan, it gets the terms that all agreed
on, and two facts without figures: whether the plan costs more than driving alone, and whether it is optimal.
"""

import math

from carpool.export.describing.itinerary import itinerary
from carpool.export.describing.outcome import Outcome, date_and_version, rules_kept, times_note
from carpool.export.describing.page_template import page_template
from carpool.export.statements.company_view import OwnStop, company_view
from carpool.export.tables.companies import statement_name
from carpool.model import Plan
from carpool.model.carbon import share_carbons
from carpool.model.settings import SPLITS

# More stops than this go in two columns, to stay on one page.
MOST_IN_ONE_COLUMN = 16


def company_statements(plan: Plan) -> dict[str, bytes]:
    """Each statement by its name in the plan folder."""
    template, outcome = page_template(__name__, "statement.html"), Outcome(plan)
    terms = {
        "plan_loses": outcome.loss_note is not None,
        "date_and_version": date_and_version(plan),
        "times_note": times_note(plan.settings),
        "optimal": plan.optimal,
        "revision": plan.revision,
        "is_compared": len(plan.companies) > 1 or outcome.loss_note is not None,
        "method_key": plan.settings.split,
        "is_over": plan.is_over,
        "objective": outcome.objective,
        "rules": ", ".join(rules_kept(plan.settings, "any time windows", fleet=bool(plan.fleet))),
        "method": SPLITS[plan.settings.split],
        "method_note": plan.fairness.splits[0].note if plan.fairness else "",
        "cost_per_km": plan.settings.cost_per_km,
        "cost_per_hour": plan.settings.cost_per_hour,
        "co2_kg_per_km": plan.co2_kg_per_km,
        "has_fleet": bool(plan.fleet),
        "from_osm": plan.road_source != "matrix",
    }
    entries = [entry for route in plan.routes for entry in itinerary(route)]
    pages = {}
    for index, (share, carbon) in enumerate(zip(plan.companies, share_carbons(plan), strict=True)):
        view = company_view(plan, share, entries)
        own = {**vars(view), "columns": _in_columns(view.stops), "error_m": plan.share_error_m(index)}
        baseline = plan.baselines.by_company.get(share.company)
        own["claim_factor"] = baseline.claim_factor if baseline else 1
        pages[statement_name(index)] = template.render(terms | own, co2_kg=carbon).encode(errors="replace")
    return pages


def _in_columns(stops: list[OwnStop]) -> list[list[OwnStop]]:
    half = math.ceil(len(stops) / 2)
    return [stops] if len(stops) <= MOST_IN_ONE_COLUMN else [stops[:half], stops[half:]]
