"""A finished plan of the app's, read back from its folder."""

from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path

from carpool import export
from carpool.errors import InputError
from carpool.export.describing.outcome import Outcome
from carpool.export.disk.destination import INDEX
from carpool.model import Plan
from carpool.model.settings import in_units_of
from carpool.web.values import DAMAGED, PlanRecord, Plans, Refused

# Every open link asks again and again for the plan in force.
PLANS_CACHED = 8


def read_plan(folder: Path) -> Plan:
    """The plan in a folder, with straight legs, since no page draws them. Raises Refused if it is damaged."""
    index = folder if folder.is_file() else folder / INDEX
    try:
        state = index.stat()
        return _cached_plan(index, state.st_mtime_ns, state.st_size)
    except (InputError, FileNotFoundError) as error:
        raise Refused(410, DAMAGED) from error


@lru_cache(PLANS_CACHED)
def _cached_plan(index: Path, *state: int) -> Plan:
    """The plan of a plan.json, which is read again only if its time or size has changed."""
    return export.read_plan(index, lines=False)


def stored_plan(plans: Plans, record: PlanRecord) -> Plan:
    """The plan of a record that is done, with its version, which an earlier release did not store in it."""
    return replace(read_plan(plans.folder(record.id)), version=record.version)


def outcome_notes(plan: Plan) -> dict[str, str | None]:
    """The notes on a plan's loss and quality that its summary holds, in the plan's own unit of distance."""
    with in_units_of(plan.settings):
        return Outcome(plan).notes


@cache
def derived_notes(folder: Path) -> dict[str, str | None]:
    """`outcome_notes` of a plan stored before summaries had them.

    Its folder never changes, so it is read once.
    """
    try:
        return outcome_notes(read_plan(folder))
    except Refused:
        # One damaged plan must not keep the history from opening.
        return {"loss_note": None, "quality_note": None}
