"""The HTTP interface to a day's progress: all of it for the coordinator, and its own part for a company."""

from dataclasses import dataclass

from fastapi import APIRouter, Request, Response

from carpool.web.dependencies import AllPlans, AppStorage
from carpool.web.http_api import REFUSALS
from carpool.web.pages.records import render
from carpool.web.rounds.company_uploads import Invited
from carpool.web.rounds.handouts import released_plan
from carpool.web.running.progress import StopProgress, day_progress


@dataclass
class Progress:
    """Stops in driving order, and a sentence for each report that fits none."""

    stops: list[StopProgress]
    warnings: list[str]


router = APIRouter(prefix="/api", responses=REFUSALS)


@router.get("/plans/{plan_id}/progress")
def plan_progress(plan_id: str, storage: AppStorage, plans: AllPlans, now: str = "") -> Progress:
    """Each stop's state and expected time. With the time `now`, an overdue stop delays those after it."""
    day = day_progress(storage, plans, plans.get(plan_id), now)
    return Progress(list(day.stops()), [each.message for each in day.misfits])


@router.get("/invitation/progress")
def own_progress(company: Invited, plans: AllPlans) -> Progress:
    """The same for the company's own orders, in the released plan, or else the round's last one in force."""
    round_ = company.storage.rounds.get(company.invitation.round_id)
    in_force = (each for each in plans.newest_first() if each.in_force and each.inputs.round_id == round_.id)
    record = released_plan(plans, round_) or next(in_force, None)
    # A company that was renamed in the plan may bear another's name.
    if not record or record.inputs.renamed:
        return Progress([], [])
    return Progress(day_progress(company.storage, plans, record).stops_of(company.invitation.company), [])


@router.get("/invitation/progress/page", include_in_schema=False)
def own_progress_table(request: Request, company: Invited, plans: AllPlans) -> Response:
    """The part of a company's page that follows its orders; empty until one has been reached or delayed."""
    stops = own_progress(company, plans).stops
    has_begun = any(each.status != "planned" or each.expected_s != each.planned_s for each in stops)
    return render(request, "running/own_progress.html", stops=stops if has_begun else [])
