"""What the results page shows of a finished plan."""

from pathlib import Path
from typing import Any, NamedTuple

from carpool.export.colours import company_colours, text_colour
from carpool.export.describing.goods import goods_sentences
from carpool.export.describing.outcome import (
    TIGHT_S,
    Outcome,
    all_changes,
    change_in_words,
    changes_note,
    date_and_version,
    progress_note,
    term_notes,
    tight_note,
    times_note,
    unserved_count,
)
from carpool.export.describing.vehicles import vehicles_sentence
from carpool.export.tables.companies import statement_name
from carpool.formatting import gap_percent, plainly_spaced
from carpool.model import Plan
from carpool.model.carbon import plan_carbon, share_carbons
from carpool.model.settings import SPLITS
from carpool.web.pages.truck_day import truck_day

FILE_PURPOSES = {
    "plan.xlsx": "For Excel, with a sheet per truck",
    "manifest.csv": "Every stop in driving order",
    "unserved.csv": "The orders left out, and why",
    "changes.csv": "The stops that are new, cancelled or on another truck",
    "retimed.csv": "The stops that keep their truck, and have a new time",
    "failed.csv": "The orders that were not done, as a list to plan again",
    "drives.csv": "The reported drives, to learn from under Speeds",
    "companies.csv": "Each company's share and saving",
    "map.html": "The map; it opens without a network",
    "routes.geojson": "Routes and stops, for a GIS",
    "plan.json": "All figures and settings, for programs",
}


class SavingBar(NamedTuple):
    """A company's bar in the savings chart, in percent of the longest bar.

    At most one of `saved` and `extra` is above zero.
    """

    # The lesser of its share and its figure alone.
    kept: float
    saved: float
    extra: float


def read_results(plan: Plan, folder: Path) -> dict[str, Any]:
    """The values for the results page of a plan, which is stored in the folder."""
    colours, stops = company_colours(plan), [stop for route in plan.routes for stop in route.site_stops]
    # The companies are compared in money if that was minimised, and else in metres.
    in_money = plan.settings.optimize == "cost"
    compared = [
        (share.alone_cents or 0, share.share_cents or 0) if in_money else (share.alone_m, share.share_m)
        for share in plan.companies
    ]
    # An earlier release wrote fewer files.
    stored = {path.relative_to(folder).as_posix() for path in folder.rglob("*.*")}
    return {
        "plan": plan,
        "outcome": Outcome(plan),
        "objective": plan.settings.optimize,
        "gap_percent": gap_percent(plan.cost, plan.lower_bound),
        "in_money": in_money,
        "compared": compared,
        "split_names": {method: choice.name for method, choice in SPLITS.items()},
        "bars": saving_bars(compared),
        "carbon": plan_carbon(plan),
        "share_carbons": share_carbons(plan),
        "vehicle_note": plainly_spaced(vehicles_sentence(plan)),
        "goods": goods_sentences(plan.day),
        "colours": colours,
        "inks": {company: text_colour(colour) for company, colour in colours.items()},
        "trucks": list(map(truck_day, plan.routes)),
        "stop_count": len(stops),
        "unserved_count": unserved_count(plan),
        "has_windows": plan.day.has_windows,
        "times_note": times_note(plan.settings, has_service=any(stop.service_s for stop in stops)),
        "tight_note": tight_note(plan),
        "progress_note": plan.so_far and progress_note(plan.routes),
        "term_notes": term_notes(plan),
        "tight_s": TIGHT_S,
        "date_and_version": date_and_version(plan),
        "method": SPLITS[plan.settings.split],
        "changes": [(change, change_in_words(change)) for change in all_changes(plan)],
        "changes_note": changes_note(all_changes(plan)),
        "names": {site.key: site.name for site in plan.day.sites},
        "statement_name": statement_name,
        "stored_files": stored,
        "files": {
            name: use
            for name, use in FILE_PURPOSES.items()
            if name in stored and (plan.unserved or name != "unserved.csv")
        },
    }


def saving_bars(compared: list[tuple[int, int]]) -> list[SavingBar]:
    """The bar of each pair (alone, share), all on one scale.

    A share below zero is drawn as saving everything.
    """
    pairs = [(alone, max(share, 0)) for alone, share in compared]
    longest = max(map(max, pairs), default=0) or 1

    def length(value: int) -> float:
        return round(100 * max(value, 0) / longest, 2)

    return [
        SavingBar(length(min(alone, share)), length(alone - share), length(share - alone))
        for alone, share in pairs
    ]
