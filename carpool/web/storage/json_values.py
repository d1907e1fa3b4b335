"""The app's values as the JSON that the database holds and child processes are sent.

Every key is written out here, so renaming a field of a class cannot change what is stored. Files are stored
by their bare names, so the data folder can move.
"""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from carpool.declarations import declared, picked
from carpool.errors import Problem
from carpool.export.records.speeds_file import speeds_from, speeds_record
from carpool.model import DaySoFar, GivenReport, GivenRoute, GivenStop, Report, Settings
from carpool.model.settings import BEFORE_TRAFFIC
from carpool.sites.row_edits import RowEdit
from carpool.spelling import from_parts, parts_of
from carpool.web.values import Inputs, Origin, OriginRoutes

Stored = dict[str, Any]


def stored_settings(settings: Settings) -> Stored:
    """The settings as JSON, under the options' names, which are public and so do not change."""
    return {name: getattr(settings, name) for name in declared(Settings)}


def settings_from(stored: Mapping[str, Any]) -> Settings:
    """Settings from their JSON. An option added since takes its default, and one dropped since is ignored."""
    return Settings(**picked(Settings, {**BEFORE_TRAFFIC, **stored}))


def stored_problem(problem: Problem) -> Stored:
    """A problem as JSON. The options that its message names stay data, for each front end to spell."""
    return {"parts": parts_of(problem.message), "file": problem.file, "row": problem.row}


def problem_from(stored: Mapping[str, Any]) -> Problem:
    """The problem that `stored_problem` stored."""
    return Problem(from_parts(stored["parts"]), stored["file"], stored["row"])


def stored_inputs(inputs: Inputs) -> Stored:
    """A plan's or draft's inputs as JSON, without the routes of their origin."""
    origin = inputs.origin
    return {
        "site_files": [path.name for path in inputs.site_files],
        "fleet_files": [path.name for path in inputs.fleet_files],
        "trucks": inputs.trucks,
        "address_files": [path.name for path in inputs.address_files],
        "pins": inputs.pins,
        "roads": inputs.roads,
        "road_file": inputs.road_file and inputs.road_file.name,
        "durations_file": inputs.durations_file and inputs.durations_file.name,
        "speeds": inputs.speeds and speeds_record(inputs.speeds),
        "routes_file": inputs.routes_file and inputs.routes_file.name,
        "origin": origin
        and {
            "plan_id": origin.plan_id,
            "plan_version": origin.plan_version,
            "plan_file": origin.plan_file and origin.plan_file.name,
            "aim": origin.aim,
            "locked": origin.locked,
            "so_far": origin.so_far and _stored_so_far(origin.so_far),
        },
        "reading": inputs.reading,
        "renamed": inputs.renamed,
        "left_out": inputs.left_out,
        "edits": [
            {"file": e.file, "row": e.row, "before": e.before, "after": e.after, "position": e.position}
            for e in inputs.edits
        ],
        "family": inputs.family,
        "round_id": inputs.round_id,
        "senders": inputs.senders,
    }


def inputs_from(stored: Mapping[str, Any], folder: Path, read_routes: Callable[[], OriginRoutes]) -> Inputs:
    """The inputs that `stored_inputs` stored. Their files are in the folder; an origin gets `read_routes`."""
    origin = stored["origin"]
    return Inputs(
        site_files=tuple(folder / "sites" / name for name in stored["site_files"]),
        fleet_files=tuple(folder / "fleet" / name for name in stored["fleet_files"]),
        trucks=tuple(stored["trucks"]),
        address_files=tuple(folder / "addresses" / name for name in stored["address_files"]),
        pins=stored["pins"],
        roads=stored["roads"],
        road_file=stored["road_file"] and folder / "roads" / stored["road_file"],
        durations_file=folder / "durations" / durations
        if (durations := stored.get("durations_file"))
        else None,
        speeds=speeds_from(stored["speeds"]) if stored.get("speeds") else None,
        routes_file=stored["routes_file"] and folder / "routes" / stored["routes_file"],
        origin=origin
        and Origin(
            plan_id=origin["plan_id"],
            plan_version=origin["plan_version"],
            plan_file=folder / "origin" / name if (name := origin.get("plan_file")) else None,
            aim=origin["aim"],
            locked=tuple(origin["locked"]),
            so_far=_so_far_from(origin["so_far"]) if origin.get("so_far") else None,
            read_routes=read_routes,
        ),
        reading=stored["reading"],
        renamed=stored["renamed"],
        left_out=tuple(stored["left_out"]),
        edits=tuple(RowEdit(**edit) for edit in stored.get("edits", ())),
        # Before format 4, only an origin had it.
        family=stored.get("family", origin and origin.get("family")),
        round_id=stored["round_id"],
        senders=tuple(stored["senders"]),
    )


def _stored_so_far(so_far: DaySoFar) -> Stored:
    reports = [[r.site_id, r.company, r.report, r.route, r.visit, r.file, r.row] for r in so_far.reports]
    return {"now_s": so_far.now_s, "broken_down": sorted(so_far.broken_down), "reports": reports}


def _so_far_from(stored: Stored) -> DaySoFar:
    reports = [
        GivenReport(
            site_id=site_id,
            company=company,
            report=told and Report(*told),
            route=route,
            visit=visit,
            file=file,
            row=row,
        )
        for site_id, company, told, route, visit, file, row in stored["reports"]
    ]
    return DaySoFar(now_s=stored["now_s"], reports=reports, broken_down=frozenset(stored["broken_down"]))


def stored_origin_routes(routes: OriginRoutes) -> Stored:
    """The routes that a version starts from, as JSON."""
    return {"earlier": stored_routes(routes.earlier), "edited": stored_routes(routes.edited) or None}


def origin_routes_from(stored: Mapping[str, Any]) -> OriginRoutes:
    """The routes that `stored_origin_routes` stored."""
    return OriginRoutes(routes_from(stored["earlier"]), routes_from(stored["edited"] or ()))


def stored_routes(routes: Iterable[GivenRoute]) -> list[Stored]:
    """Given routes as JSON: their labels, trucks and stops."""
    return [
        {"label": route.label, "trucks": route.trucks, "stops": list(map(_stored_stop, route.stops))}
        for route in routes
    ]


def routes_from(stored: Iterable[Stored]) -> list[GivenRoute]:
    """The routes that `stored_routes` stored."""
    return [
        GivenRoute(
            label=route["label"], trucks=tuple(route["trucks"]), stops=tuple(map(_stop_from, route["stops"]))
        )
        for route in stored
    ]


def _stored_stop(stop: GivenStop) -> Stored:
    return {
        "site_id": stop.site_id,
        "company": stop.company,
        **({"name": stop.name} if stop.name else {}),
        "position": stop.position,
        "amounts": dict(stop.amounts),
        "row": stop.row,
        **({} if stop.service_start_s is None else {"service_start_s": stop.service_start_s}),
    }


def _stop_from(stored: Stored) -> GivenStop:
    return GivenStop(
        site_id=stored["site_id"],
        company=stored["company"],
        name=stored.get("name", ""),
        position=stored["position"] and tuple(stored["position"]),
        amounts=stored["amounts"],
        row=stored["row"],
        service_start_s=stored.get("service_start_s"),
    )
