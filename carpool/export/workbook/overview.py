"""The sheets on the whole plan: its trucks, its companies, the orders left out and what changed."""

from collections.abc import Sequence

from carpool.export.describing.itinerary import BROKEN
from carpool.export.describing.loads import amounts_in_words, plain_unit
from carpool.export.describing.outcome import (
    Outcome,
    change_in_words,
    changes_note,
    date_and_version,
    unserved_note,
)
from carpool.export.workbook.book import Book, Figure, Row, SheetLink, length, moment, price, span
from carpool.export.workbook.truck import tab_name
from carpool.formatting import counted, distance_unit, plainly_spaced, some_names
from carpool.model import Change, Plan, Route, RouteTotals, Share
from carpool.model.carbon import share_carbons
from carpool.model.settings import SPLITS


def add_trucks(book: Book, plan: Plan) -> None:
    """Adds the sheet "Overview": a row for each truck, and the totals shared and alone."""
    outcome = Outcome(plan)
    totals = [
        {
            "Truck": f"Sharing: {counted(len(plan.routes), 'truck')}",
            **_total_cells([route.totals for route in plan.routes], plan.cost_cents),
        },
        {
            "Truck": f"Driving alone: {counted(len(plan.alone_totals), 'truck')}",
            **_total_cells(plan.alone_totals, plan.alone_cents),
        },
    ]
    left_out, broken = unserved_note(plan), plan.violations
    above = [
        date_and_version(plan),
        "This day runs late in the usual traffic: see under the table." if plan.delays else None,
        f"These routes break {counted(len(broken), 'rule')}, listed under the table." if broken else None,
        outcome.notes["loss_note"],
        outcome.unsettled_note,
        left_out and f"{left_out} See the sheet “Not served”.",
    ]
    below = [*(f"{BROKEN} {each}" for each in broken), *(f"To check: {each}" for each in plan.warnings)]
    below.append(
        f"Planned with Carpool.{' Roads © OpenStreetMap contributors.' * (plan.road_source != 'matrix')}"
    )
    rows = list(map(_truck, plan.routes))
    book.add_sheet("Overview").report("Shared truck routes", above, rows, totals, below)


def add_companies(book: Book, plan: Plan) -> None:
    """Adds the sheet "Companies": who pays what."""
    method = SPLITS[plan.settings.split]
    rows = [
        {**_company(share, settles=bool(plan.fleet)), "CO₂ saved (kg)": Figure(carbon.saving, "#,##0.0")}
        for share, carbon in zip(plan.companies, share_carbons(plan), strict=True)
    ]
    notes = [share.note for share in plan.companies if share.note]
    book.add_sheet("Companies").report(
        "Who pays what", [date_and_version(plan), f"{method.name}. {method.meaning}"], rows, below=notes
    )


def add_unserved(book: Book, plan: Plan) -> None:
    """Adds the sheet "Not served"."""
    rows = [
        {
            "Company": each.site.company,
            "Id": each.site.site_id,
            "Site": each.site.name,
            "Part": str(each.portion or ""),
            "Why": each.reason,
        }
        for each in plan.unserved
    ]
    book.add_sheet("Not served").report("Not served", [], rows)


def add_changes(book: Book, changes: Sequence[Change]) -> None:
    """Adds the sheet "Changes"."""
    rows = [
        {"Company": each.company, "Id": each.site_id, "Change": change_in_words(each)} for each in changes
    ]
    book.add_sheet("Changes").report("Changes", [changes_note(changes)], rows)


def _truck(route: Route) -> Row:
    """A route's row in the sheet "Overview"."""
    return {
        "Truck": SheetLink(tab_name(route)),
        "Owner": route.truck.name and (route.truck.company or "Hired"),
        "Start": moment(route.start_s),
        "End": moment(route.end_s),
        **_total_cells([route.totals], route.cost_cents),
        "Most on board": plainly_spaced(amounts_in_words(route.peak_loads, plain_unit(route))),
        "Carries for": some_names(route.companies),
    }


def _total_cells(routes: Sequence[RouteTotals], cents: int | None) -> Row:
    """The cells for the routes' total stops, distance and times, and for their cost in `cents`."""
    return {
        "Stops": sum(route.stops for route in routes),
        f"Distance ({distance_unit().symbol})": length(sum(route.distance_m for route in routes)),
        "Driving (h:min)": span(sum(route.driving_s for route in routes)),
        "Working (h:min)": span(sum(route.duration_s for route in routes)),
        "Cost": price(cents),
    }


def _company(share: Share, *, settles: bool) -> Row:
    """A company's row. With `settles`, a priced plan adds its own trucks' cost and what it pays or gets."""
    unit = distance_unit().symbol
    row: Row = {
        "Company": share.company,
        "Sites": share.sites,
        "On trucks": ", ".join(map(str, share.route_ids)),
        f"Alone ({unit})": length(share.alone_m),
        f"Share ({unit})": length(share.share_m),
        f"Saved ({unit})": length(share.saving_m),
        "Cost alone": price(share.alone_cents),
        "Share of cost": price(share.share_cents),
        "Money saved": price(share.saving_cents),
    }
    if not settles or (pays := share.pays_cents) is None:
        return row
    return {
        **row,
        "Own trucks": price(share.own_trucks_cents),
        "Pays": price(pays) if pays >= 0 else None,
        "Receives": price(-pays) if pays < 0 else None,
    }
