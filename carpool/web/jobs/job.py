"""The work of one plan, from its stored inputs to its plan folder, and the child process that does it."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from carpool import export
from carpool.child_process import ChildError, OnProgress, answer_requests
from carpool.errors import CarpoolError, InputError, Problem, as_problems
from carpool.export.describing.outcome import unserved_count
from carpool.folders import cache_folder, sample_folder
from carpool.model import Day, Plan
from carpool.model.settings import in_units_of
from carpool.options import Resources
from carpool.planning import Revision, day_to_plan, make_plan
from carpool.planning.samples import sample_roads
from carpool.progress import READING_SITES, WRITING_FILES, Progress, Stage
from carpool.roads import RoadSource, load_roads
from carpool.roads.server_url import parse_osrm_url, parse_overpass_url
from carpool.web.inputs import check_lists
from carpool.web.jobs.stored_plan import outcome_notes
from carpool.web.labels import as_label
from carpool.web.origins import revision_of
from carpool.web.redaction import Redactor
from carpool.web.storage.database import disk_error_message
from carpool.web.storage.json_values import (
    Stored,
    inputs_from,
    origin_routes_from,
    settings_from,
    stored_inputs,
    stored_origin_routes,
    stored_problem,
    stored_settings,
)
from carpool.web.values import Inputs, PlanRecord, ServerOptions

CRASHED = (
    "Planning stopped unexpectedly, perhaps for lack of memory. "
    "Run the plan again, or use fewer sites or a smaller road file."
)
BUG = "Planning met an error in Carpool itself. The server's log has the details; please report them."

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Job:
    """All that a child process needs to make a plan, as JSON values, since it travels through a pipe."""

    inputs: Stored
    origin_routes: Stored
    settings: Stored
    version: int = 1
    inputs_folder: str
    # The plan folder.
    out: str
    # The rest is what `carpool serve` was given.
    server_roads: str | None
    overpass_url: str | None = field(repr=False)
    osrm: str | None = field(default=None, repr=False)
    cluster: str | None = None
    server_addresses: Sequence[str] = ()
    geocoder: str | None = field(default=None, repr=False)

    def read_inputs(self) -> Inputs:
        """The plan's inputs, from their JSON."""
        return inputs_from(
            self.inputs, Path(self.inputs_folder), lambda: origin_routes_from(self.origin_routes)
        )


def job_for(record: PlanRecord, server: ServerOptions, inputs_folder: Path, out: Path) -> Job:
    """The job that makes a stored plan, from its files in `inputs_folder`, into the plan folder `out`."""
    origin = record.inputs.origin
    return Job(
        inputs=stored_inputs(record.inputs),
        origin_routes=stored_origin_routes(origin.read_routes()) if origin else {},
        settings=stored_settings(record.settings),
        version=record.version,
        inputs_folder=str(inputs_folder),
        out=str(out),
        server_roads=str(server.roads.expanduser().absolute()) if server.roads else None,
        server_addresses=[str(path.expanduser().absolute()) for path in server.addresses],
        geocoder=server.geocoder,
        osrm=server.osrm,
        cluster=server.cluster,
        overpass_url=server.overpass_url,
    )


def main() -> None:
    """Runs the child process that makes a plan: its request is a `Job`, and its reply the plan's summary."""

    def answer(request: Stored, send_progress: OnProgress) -> Stored:
        def progress(stage: str, fraction: float | None) -> None:
            step = stage.step.name if isinstance(stage, Stage) and stage.step else None
            send_progress(
                {"stage": stage, "step": step, "fraction": None if fraction is None else float(fraction)}
            )

        return carry_out(Job(**request), progress)

    answer_requests(answer)


def carry_out(job: Job, progress: Progress) -> Stored:
    """Makes the plan, writes its folder and returns its summary. Raises ChildError if it fails."""
    inputs = job.read_inputs()
    redactor = redactor_of(job, inputs)
    with failures_as_child_errors(redactor):
        progress(READING_SITES, None)
        revision = revision_of(inputs)
        day, roads = read_job(job, inputs, revision)
        plan = make_plan(day, roads, progress, cluster=job.cluster, revision=revision)
        plan = replace(plan, version=job.version).spelled(as_label)
        progress(WRITING_FILES, None)
        _write(replace(plan, warnings=tuple(map(redactor.text, plan.warnings))), Path(job.out))
        return _summary(plan)


def read_job(job: Job, inputs: Inputs, revision: Revision | None) -> tuple[Day, RoadSource]:
    """The day that a job is to plan, and its roads. Raises InputError for lists that have problems."""
    settings = settings_from(job.settings)
    server = Resources(
        roads=Path(job.server_roads) if job.server_roads else None,
        addresses=tuple(map(Path, job.server_addresses)),
        geocoder=job.geocoder,
    )
    with in_units_of(settings):
        lists = check_lists(inputs, server, depot=settings.depot, day=settings.day)
    if lists.problems:
        raise InputError(lists.problems)
    return day_to_plan(lists, settings, revision, inputs.speeds), _roads(job, inputs)


@contextmanager
def failures_as_child_errors(redactor: Redactor) -> Iterator[None]:
    """Raises any failure as a ChildError that holds what users may be told of it, as stored problems."""
    problems: Sequence[Problem | str]
    try:
        yield
        return
    except CarpoolError as error:
        problems = list(map(redactor.problem, error.problems))
    except MemoryError:
        problems = [CRASHED]
    except Exception as error:
        log.exception("A plan failed.")
        problems = [disk_error_message(error) if isinstance(error, OSError) else BUG]
    raise ChildError(list(map(stored_problem, as_problems(problems))))


def _roads(job: Job, inputs: Inputs) -> RoadSource:
    """The roads that the inputs choose: a matrix, the server's, an upload, the sample's or a download."""
    if inputs.roads == "matrix":
        return load_roads(matrix=inputs.road_file, durations=inputs.durations_file)
    if inputs.roads == "server" and job.osrm:
        return load_roads(osrm=job.osrm)
    files: dict[str, Path | str | None] = {
        "server": job.server_roads,
        "upload": inputs.road_file,
        "sample": sample_roads(),
        "download": None,
    }
    return load_roads(files[inputs.roads], overpass_url=job.overpass_url)


def _write(plan: Plan, folder: Path) -> None:
    """Writes the plan folder. Raises InputError if the disk fails."""
    try:
        export.write_plan(plan, folder)
    except InputError as error:
        # Its own advice, to choose another folder, is no use in a browser.
        if isinstance(error.__cause__, OSError):
            raise InputError(disk_error_message(error.__cause__)) from error
        raise


def redactor_of(job: Job, inputs: Inputs) -> Redactor:
    """The redactor that hides the job's folders, and the addresses of the operator's servers."""
    files = [
        *inputs.site_files,
        *inputs.fleet_files,
        inputs.road_file,
        inputs.routes_file,
        inputs.durations_file,
        job.server_roads,
    ]
    words = {}
    if job.overpass_url and inputs.roads == "download":
        words[parse_overpass_url(job.overpass_url).shown] = "the server's road service"
    if job.osrm:
        words[parse_osrm_url(job.osrm).shown] = "the operator's address"
    if job.cluster:
        words |= dict.fromkeys((job.cluster, job.cluster.rpartition("://")[2]), "the operator's address")
    return Redactor(
        *(Path(file).parent for file in files if file),
        Path(job.out).parent,
        sample_folder(),
        cache_folder().absolute(),
        words=words,
    )


def _summary(plan: Plan) -> Stored:
    """The plan's totals and notes, which the table of plans keeps and the HTTP interface gives."""
    return {
        **outcome_notes(plan),
        "trucks": len(plan.routes),
        "companies": len(plan.companies),
        "sites": sum(share.sites for share in plan.companies),
        "distance_m": int(plan.distance_m),
        "duration_s": int(plan.duration_s),
        "alone_distance_m": int(plan.alone_distance_m),
        "optimize": plan.settings.optimize,
        "cost_cents": plan.cost_cents,
        "alone_cents": plan.alone_cents,
        "unserved": unserved_count(plan),
        "quality": plan.quality,
        "violations": len(plan.violations),
        "changes": None if plan.changes is None else len(plan.changes),
    }
