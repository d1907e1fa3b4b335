"""The values that the app's parts share: a plan's inputs and record, refusals, and the server's options."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, NamedTuple, NotRequired, Protocol, TypedDict

from carpool.errors import Problem, as_problems
from carpool.model import DaySoFar, GivenRoute, RevisionKind, Settings, Speeds
from carpool.options import Resources
from carpool.progress import Step
from carpool.sites.intake import CompanyTerms
from carpool.sites.row_edits import RowEdit

PlanStatus = Literal["queued", "running", "done", "failed", "cancelled"]
DAMAGED = "This plan's files are missing or damaged. Run it again from History."

# "server" is what `carpool serve` was given, and a download if it was given nothing.
RoadChoice = Literal["server", "upload", "download", "sample", "matrix"]
# The choices that come with a `road_file`, and what messages call it.
ROAD_UPLOADS = {"upload": "road extract", "matrix": "distance matrix"}
# A row of the fleet table: its text by field, and by header for other columns.
TypedTruck = Mapping[str, str]
# Latitude and longitude.
Pin = Sequence[float]


class Sender(TypedDict):
    """A company that sent some of the files through its invitation. It is stored under these keys."""

    company: str
    files: list[str]
    # Its `crs`, `encoding` and `layers`.
    reading: dict[str, Any]
    uploaded: str
    terms: NotRequired[CompanyTerms]


class OriginRoutes(NamedTuple):
    """The routes that a later version starts from."""

    earlier: Sequence[GivenRoute]
    # What was made of them in the editor; none for a version that is replanned.
    edited: Sequence[GivenRoute] = ()


@dataclass(frozen=True, kw_only=True)
class Origin:
    """The earlier plan that this one is a version of. It may since have been deleted."""

    plan_id: str
    plan_version: int
    # A copy of that plan's plan.json. A version that an earlier release made has none.
    plan_file: Path | None = None
    # As a `Revision` has them. "split" is "given", where the routes were not edited.
    aim: RevisionKind | Literal["split"] = "replan"
    locked: tuple[str, ...] = ()
    # What has happened since that plan's trucks set out, if they have.
    so_far: DaySoFar | None = None
    # A function, since the routes are large and a list of plans does not need them. It may raise Refused.
    read_routes: Callable[[], OriginRoutes] = field(compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """Uploaded files and how to read them. A site file keeps its name, which may name its company."""

    site_files: tuple[Path, ...]
    # Rows of the site files that were added, changed or cancelled by hand.
    edits: tuple[RowEdit, ...] = ()
    # The coordinator's own trucks are files or typed rows, never both. Invited companies' are files.
    fleet_files: tuple[Path, ...] = ()
    trucks: tuple[TypedTruck, ...] = ()
    roads: RoadChoice = "server"
    road_file: Path | None = None
    # The seconds that go with a matrix of metres.
    durations_file: Path | None = None
    # The speeds to plan with, if the settings ask for learnt ones.
    speeds: Speeds | None = None
    # Lists of known addresses, and the places given by hand, by `addresses.pin_key`.
    address_files: tuple[Path, ...] = ()
    pins: Mapping[str, Pin] = field(default_factory=dict)
    # Keyword arguments of `check_sites`, as JSON values.
    reading: Mapping[str, Any] = field(default_factory=dict)
    # Routes to drive as they are, whatever the origin's aim.
    routes_file: Path | None = None
    origin: Origin | None = None
    # New names for companies, and the companies not to plan. Both go by the names as read.
    renamed: Mapping[str, str] = field(default_factory=dict)
    left_out: tuple[str, ...] = ()
    # The plans that this one is a further version of, if it is for the same date.
    family: str | None = None
    round_id: str | None = None
    senders: tuple[Sender, ...] = ()

    def is_sent(self, file: Path) -> bool:
        """Whether an invited company sent this file."""
        return any(file.name in sender["files"] for sender in self.senders)

    @property
    def own_fleet_files(self) -> tuple[Path, ...]:
        """The fleet files that no invited company sent."""
        return tuple(file for file in self.fleet_files if not self.is_sent(file))

    def with_own_fleet(self, files: Iterable[Path] = (), trucks: Iterable[TypedTruck] = ()) -> "Inputs":
        """The inputs with these trucks beside the invited companies', in place of the coordinator's own."""
        sent = filter(self.is_sent, self.fleet_files)
        return replace(self, fleet_files=tuple(dict.fromkeys([*sent, *files])), trucks=tuple(trucks))

    @property
    def has_fleet(self) -> bool:
        """Whether there is a fleet, as files or as typed rows."""
        return bool(self.fleet_files or self.trucks)


@dataclass(frozen=True, kw_only=True)
class PlanRecord:
    """What the app knows of one plan: its inputs and settings, how it stands, and what came of it."""

    id: str
    status: PlanStatus
    created: datetime
    inputs: Inputs
    settings: Settings
    # The plans of one day are a family, which has the id of its first. They are numbered from 1.
    family: str
    version: int
    # The day's date, if the lists or the settings give one.
    date: str | None = None
    # Whether it is the one of its family that drivers and companies are to follow.
    in_force: bool = False
    # While it runs: what it is doing, the step that this belongs to, and how much of the stage is done.
    stage: str = ""
    step: Step | None = None
    fraction: float | None = None
    # How many unfinished plans are ahead of this one, the running plan included.
    queue_position: int | None = None
    problems: tuple[Problem, ...] = ()
    # Once done: the plan's totals and notes.
    summary: Mapping[str, Any] | None = None


class Refused(Exception):
    """A request's refusal, with its HTTP status and all its problems.

    Any route may raise it: the app answers as JSON under /api, and else as error.html.
    """

    def __init__(self, status: int, *problems: Problem | str) -> None:
        self.status = status
        self.problems = as_problems(problems)
        super().__init__(status, *self.problems)


class Plans(Protocol):
    """The stored plans, as routes use them. `jobs.PlanService` is one. An unknown id raises Refused."""

    def submit(self, inputs: Inputs, settings: Settings) -> str:
        """Queues a plan, with its own copy of the files, and returns its id.

        Raises Refused if the queue is full or the lists have problems.
        """

    def get(self, plan_id: str) -> PlanRecord:
        """The plan with this id, as it stands."""

    def newest_first(self) -> list[PlanRecord]:
        """Every plan, the newest first."""

    def versions(self, family: str) -> list[PlanRecord]:
        """The versions of a plan, oldest first. `family` is the id of the first."""

    def cancel(self, plan_id: str) -> None:
        """Takes a plan off the queue, or stops it."""

    def delete(self, plan_id: str) -> None:
        """Cancels a plan, and deletes it with its files."""

    def folder(self, plan_id: str) -> Path:
        """The plan folder of a plan that is done."""


@dataclass(frozen=True, kw_only=True)
class ServerOptions(Resources):
    """What `carpool serve` was given; the app holds it as `app.state.options`."""

    data: Path
    host: str = "127.0.0.1"
    port: int = 8000
    tiles: str = Settings.tiles
    allowed_hosts: tuple[str, ...] = ()
    password: str | None = field(default=None, repr=False)
    # The address by which users reach it through a proxy, with no slash at its end.
    public_url: str | None = None
    # For how many days a new link works, unless it is told otherwise; None for no end.
    link_days: float | None = None
