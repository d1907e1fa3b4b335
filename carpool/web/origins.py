"""What a plan starts from: a routes file, an earlier plan, or routes that were edited in the app."""

from collections.abc import Sequence

from carpool.errors import InputError
from carpool.export.disk.destination import INDEX
from carpool.model import GivenRoute
from carpool.planning import Revision
from carpool.sites import read_routes
from carpool.web.jobs.stored_plan import read_plan
from carpool.web.values import Inputs, Origin, OriginRoutes, Plans, Refused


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
    kind = "given" if origin.aim == "split" else origin.aim
    return Revision(starting_routes(inputs), kind, frozenset(origin.locked), earlier, previous)


def require_valid_revision(inputs: Inputs) -> None:
    """Raises Refused if the routes file cannot be read, or a lock names no route.

    These faults can be found without loading the roads.
    """
    try:
        if revision := revision_of(inputs):
            revision.require_known_locks()
    except InputError as error:
        raise Refused(422, *error.problems) from None
