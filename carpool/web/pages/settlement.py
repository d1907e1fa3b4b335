"""The settlement of several days' plans: its page, and its files."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Query, Request, Response

from carpool.errors import InputError, Problem
from carpool.export.settlement import settlement_files
from carpool.export.tables.companies import statement_name
from carpool.formatting import units_shown
from carpool.model import Plan
from carpool.model.settlement import Settlement, settlement_of
from carpool.web.dependencies import AllPlans, AppStorage
from carpool.web.http_api import zip_download
from carpool.web.jobs.stored_plan import stored_plan
from carpool.web.media_types import media_type
from carpool.web.pages.records import render
from carpool.web.storage.tables import Storage
from carpool.web.values import PlanRecord, Plans, Refused

# Any version of each day.
PlanIds = Annotated[list[str], Query(alias="plan")]

router = APIRouter()


@dataclass(frozen=True)
class DayToSettle:
    """The version of a day that counts: the day as driven, or else the one in force, or else the last."""

    record: PlanRecord
    # None unless it is done.
    plan: Plan | None
    # Whether drivers have reported, and the day has not been closed.
    is_open: bool

    @property
    def is_ready(self) -> bool:
        """Whether it can be billed."""
        return self.plan is not None and self.plan.cost_cents is not None and not self.is_open


@router.get("/settlement", include_in_schema=False)
def show_settlement(
    request: Request,
    storage: AppStorage,
    plans: AllPlans,
    ids: PlanIds,
    listed: Annotated[list[str] | None, Query()] = None,
) -> Response:
    """The days, and once all are ready, the accounts and payments. `listed` are further days to offer."""
    days, settlement = _days(storage, plans, ids), None
    refusals: Sequence[Problem] = ()
    try:
        settlement = _settlement(days)
    except Refused as refusal:
        refusals = refusal.problems
    families = {day.record.family for day in days}
    with units_shown(miles=False, currency=settlement.currency if settlement else None):
        return render(
            request,
            "settlement.html",
            days=_days(storage, plans, [*ids, *(listed or ())]),
            chosen=families,
            settlement=settlement,
            refusals=refusals,
            query=urlencode({"plan": ids}, doseq=True),
            statement_name=statement_name,
        )


@router.get("/api/settlement/{name:path}", response_class=Response)
def get_settlement_file(name: str, storage: AppStorage, plans: AllPlans, ids: PlanIds) -> Response:
    """A file of the settlement of the days that `plan` names, or all of them as settlement.zip."""
    days = _days(storage, plans, ids)
    files = settlement_files(_settlement(days))
    if name in files:
        return Response(files[name], media_type=media_type(name))
    if name != "settlement.zip":
        raise Refused(404, "A settlement has no such file. Ask for settlement.zip.")
    return zip_download(files, name, max(day.record.created for day in days))


def _days(storage: Storage, plans: Plans, ids: list[str]) -> list[DayToSettle]:
    """The days that some plans are versions of, by date."""
    days = []
    for family in dict.fromkeys(plans.get(each).family for each in ids):
        versions = plans.versions(family)
        record = max(
            versions, key=lambda each: (each.status == "done", _is_closed(each), each.in_force, each.version)
        )
        has_reports = any(each.report for each in storage.reports.of(family))
        plan = stored_plan(plans, record) if record.status == "done" else None
        days.append(DayToSettle(record, plan, has_reports and not _is_closed(record)))
    return sorted(days, key=lambda day: (day.record.date or "", day.record.created))


def _is_closed(record: PlanRecord) -> bool:
    """Whether a version is its day as driven."""
    so_far = record.inputs.origin.so_far if record.inputs.origin else None
    return so_far is not None and so_far.now_s is None


def _settlement(days: list[DayToSettle]) -> Settlement:
    """The settlement of some days. Raises Refused unless all are ready, and no date comes twice."""
    dates = [day.record.date for day in days if day.record.date]
    if twice := sorted({date for date in dates if dates.count(date) > 1}):
        raise Refused(409, f"There are several plans for {twice[0]}. Choose the one that was driven.")
    if not all(day.is_ready for day in days):
        raise Refused(
            409,
            "Not every day can be billed yet. Each must be planned with prices, and closed if it was driven.",
        )
    try:
        return settlement_of([day.plan for day in days if day.plan], None)
    except InputError as error:
        raise Refused(409, *error.problems) from None
