"""The version in force: the one plan of a day that its drivers and companies are to follow.

Making a version changes nothing that anyone holds. Putting it in force moves every link to it at once, and a
link that cannot move says from then on that it is outdated.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from carpool.model import Route
from carpool.planning import routes_as_known
from carpool.web.jobs.stored_plan import read_plan
from carpool.web.storage.driver_links import PlannedRoute
from carpool.web.storage.tables import Storage
from carpool.web.values import PlanRecord, Plans, Refused


@dataclass(frozen=True)
class LinkMove:
    """What becomes of the links to one route of another version, once a version is put in force."""

    record: PlanRecord
    old: Route
    # None if its truck has no route in the new version.
    new: Route | None

    @property
    def is_unchanged(self) -> bool:
        """Whether the driver keeps the same stops, at the same times."""
        return self.new is not None and self.new.all_stops == self.old.all_stops


def version_in_force(plans: Plans, record: PlanRecord) -> PlanRecord | None:
    """The version of this plan that is in force; None if none is, or it was deleted."""
    return next((each for each in plans.versions(record.family) if each.in_force), None)


def routes_of(plans: Plans, plan_id: str) -> dict[int, Route]:
    """The routes of a plan that is done, by their numbers."""
    return {route.id: route for route in read_plan(plans.folder(plan_id)).routes}


def link_moves(storage: Storage, plans: Plans, record: PlanRecord) -> list[LinkMove]:
    """What putting a version in force does to the drivers' links of the plan's other versions."""
    routes, moves = routes_of(plans, record.id), list[LinkMove]()
    for other in plans.versions(record.family):
        if other.id != record.id and (linked := storage.drivers.links(other.id)):
            # The links of a damaged plan stay as they are.
            with suppress(Refused):
                pairs = _same_trucks(routes_of(plans, other.id), routes)
                moves += [LinkMove(other, old, new) for old, new in pairs if old.id in linked]
    return moves


def put_in_force(storage: Storage, plans: Plans, record: PlanRecord, *, releases: bool = False) -> None:
    """Has the drivers' links show this version, and the companies' too if it `releases` the statements.

    If another version's statements are released, this one's take their place in any case. Raises Refused if
    the plan is not done, or its statements cannot be shown.
    """
    inputs, round_ = record.inputs, storage.rounds.find(record.inputs.round_id)
    if releases and inputs.round_id is None:
        raise Refused(409, "This plan was not made from a round. Download its statements, and send them.")
    if releases and inputs.round_id:
        storage.rounds.get(inputs.round_id)
    releases |= bool(round_ and round_.released_plan in [each.id for each in plans.versions(record.family)])
    if releases and inputs.renamed:
        raise Refused(
            409,
            "This plan renames or joins companies, so a statement could reach the wrong one. "
            "Run it again with the names of the invitations.",
        )
    if not record.in_force:
        _require_reports_fit(storage, plans, record)
    moves = link_moves(storage, plans, record)
    targets = {PlannedRoute(each.record.id, each.old.id): each.new.id for each in moves if each.new}
    storage.drivers.put_in_force(record, targets, releases=releases)


def _require_reports_fit(storage: Storage, plans: Plans, record: PlanRecord) -> None:
    """Raises Refused if a version has moved a stop that a driver has reported in the one in force."""
    reports, ruling = storage.reports.of(record.family), version_in_force(plans, record)
    if not reports or not ruling:
        return
    known, found = (
        routes_as_known(read_plan(plans.folder(each.id)), reports)[1] for each in (ruling, record)
    )
    if misfits := [each for each in found if each not in known]:
        raise Refused(
            409,
            f"Version {record.version} does not fit the drivers' reports: {misfits[0].message} "
            f"Replan from the live board of version {ruling.version}.",
        )


def link_drivers(
    storage: Storage, plans: Plans, record: PlanRecord, routes: list[int], valid_days: float | None
) -> dict[int, str]:
    """Makes links to a version's routes, and returns their tokens.

    If nobody holds a link to another version, this one is put in force, since nobody can be surprised.
    """
    round_, versions = storage.rounds.find(record.inputs.round_id), plans.versions(record.family)
    released = round_ and round_.released_plan
    is_held = any(
        storage.drivers.links(each.id) or each.id == released for each in versions if each.id != record.id
    )
    tokens = storage.drivers.link(record.id, routes, valid_days)
    if not is_held:
        storage.drivers.put_in_force(record, {}, releases=False)
    return tokens


def _same_trucks(old: Mapping[int, Route], new: Mapping[int, Route]) -> Iterator[tuple[Route, Route | None]]:
    """Each old route with the new one of its truck, if any. Of like trucks, one with its number comes first.

    A driver never gets another truck's route, whose stops may be a rival's to know.
    """
    kept = {number for number in old.keys() & new.keys() if old[number].truck.name == new[number].truck.name}
    free = [route for number, route in new.items() if number not in kept]
    for number, route in old.items():
        if number in kept:
            yield route, new[number]
            continue
        alike = next((each for each in free if each.truck.name == route.truck.name != ""), None)
        free = [each for each in free if each is not alike]
        yield route, alike
