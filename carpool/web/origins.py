"""What a plan starts from: a routes file, an earlier plan, or routes that were edited in the app."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from starlette.datastructures import FormData

from carpool.errors import InputError
from carpool.export.disk.destination import INDEX
from carpool.model import DaySoFar, GivenReport, GivenRoute
from carpool.options import day_so_far
from carpool.planning import Revision, on_timeline
from carpool.sites import read_routes
from carpool.sites.report_files import read_reports
from carpool.web.forms import text, texts
from carpool.web.jobs.stored_plan import read_plan
from carpool.web.uploads import save_one_list
from carpool.web.values import Inputs, Origin, OriginRoutes, PlanRecord, Plans, Refused


def origin_from(plans: Plans, plan_id: str, edited: Sequence[GivenRoute] = ()) -> Origin:
    """The origin for a new version of a plan that is done.

    It holds the plan's routes, and in `edited` any that the editor made of them.
    """
    record, folder = plans.get(plan_id), plans.folder(plan_id)
    routes = OriginRoutes(list(map(GivenRoute.of, read_plan(folder).routes)), edited)
    return Origin(
        plan_id=plan_id, plan_version=record.version, plan_file=folder / INDEX, read_routes=lambda: routes
    )


def starting_routes(inputs: Inputs) -> Sequence[GivenRoute]:
    """The routes that a version starts from: the edited ones, or else its origin's, if it has one."""
    if inputs.origin is None:
        return ()
    routes = inputs.origin.read_routes()
    return (keeps_sites(inputs) and routes.edited) or routes.earlier


def keeps_sites(inputs: Inputs) -> bool:
    """Whether the plan has its origin's sites exactly, as one that is edited or split anew has."""
    return inputs.origin is not None and inputs.origin.aim != "replan" and not inputs.routes_file


def locks_of(inputs: Inputs) -> tuple[str, ...]:
    """The labels of the origin's routes that must stay as they are; none if there is a routes file."""
    return inputs.origin.locked if inputs.origin and not inputs.routes_file else ()


def revision_of(inputs: Inputs) -> Revision | None:
    """The routes that planning is to start from, and what to do with them; None to plan afresh.

    Raises InputError for a routes file that cannot be read.
    """
    origin = inputs.origin
    earlier = origin.read_routes().earlier if origin else None
    previous = read_plan(origin.plan_file) if origin and origin.plan_file else None
    if inputs.routes_file:
        return Revision(read_routes(inputs.routes_file), earlier=earlier, previous=previous)
    if origin is None:
        return None
    if origin.so_far and previous:
        every = [route.id for route in previous.routes]
        return Revision.replanning(previous, every if origin.aim == "split" else origin.locked, origin.so_far)
    kind = "given" if origin.aim == "split" else origin.aim
    return Revision(starting_routes(inputs), kind, frozenset(origin.locked), earlier, previous)


def so_far_in(form: FormData) -> DaySoFar | None:
    """What a form's `now`, `reports` and `broken_down` say; None if they are empty. Raises Refused."""
    try:
        with TemporaryDirectory() as folder:
            file = next(iter(save_one_list(form.getlist("reports"), Path(folder), "reports")), None)
            reports = read_reports(file) if file else None
        return day_so_far(text(form, "now") or None, reports, filter(None, texts(form, "broken_down")))
    except InputError as error:
        raise Refused(422, *error.problems) from None


def with_reports(inputs: Inputs, reports: Sequence[GivenReport]) -> Inputs:
    """The inputs of a version with its drivers' reports, so that no replan moves what has been delivered.

    With no time to replan from, that is the time of the last report. Another split takes in no new report.
    """
    origin = inputs.origin
    if not origin or not origin.plan_file or inputs.routes_file or origin.aim not in ("replan", "split"):
        return inputs
    previous = read_plan(origin.plan_file)
    if origin.aim == "split" or any(route.start_s is None for route in previous.routes):
        return replace(inputs, origin=replace(origin, so_far=origin.so_far or previous.so_far))
    so_far = origin.so_far
    times = [on_timeline(previous, each.report.time_s) for each in reports if each.report]
    if so_far is None and times and not previous.is_over:
        so_far = DaySoFar(now_s=max(*times, previous.now_s or 0))
    if so_far := so_far or previous.so_far:
        so_far = replace(so_far, reports=[*reports, *(each for each in so_far.reports if each.file)])
    return replace(inputs, origin=replace(origin, so_far=so_far))


def require_valid_revision(inputs: Inputs) -> None:
    """Raises Refused if the routes file cannot be read, or a lock names no route.

    These faults can be found without loading the roads.
    """
    try:
        if revision := revision_of(inputs):
            revision.require_known_locks()
    except InputError as error:
        raise Refused(422, *error.problems) from None


def require_editable(record: PlanRecord) -> None:
    """Raises Refused for a version that was made while the trucks were out: the editor knows no past."""
    if record.inputs.origin and record.inputs.origin.so_far:
        raise Refused(
            409, "The trucks of this version are out. Replan from its live board, or change its orders."
        )
