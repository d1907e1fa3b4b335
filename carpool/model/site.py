"""A site: one row of a company's list."""

import math
import unicodedata
from collections.abc import Mapping
from dataclasses import InitVar, dataclass, field
from datetime import date
from typing import Literal

from carpool.errors import Problem
from carpool.model.times import Window, hull, tidy_windows
from carpool.model.vehicles import VEHICLE_SIZES, VEHICLES, Vehicle
from carpool.spelling import Option, marked, spelled

# How exactly an address was found, from the most exact down.
Located = Literal["house", "place", "interpolated", "street"]
Role = Literal["pickup", "delivery"]
# Loads by unit, of which "" is a list's plain `load`.
Amounts = Mapping[str, float]
# A company, and the id of one of its sites.
SiteKey = tuple[str, str]
LatLon = tuple[float, float]
# The fields that limit the vehicles at a site, each with the words for what it keeps out.
VEHICLE_LIMITS = {
    "max_vehicle": "larger than a {}",
    "max_vehicle_weight_t": "over {:g} t",
    "max_vehicle_height_m": "over {:g} m high",
    "max_vehicle_width_m": "over {:g} m wide",
    "max_vehicle_length_m": "over {:g} m long",
}


@dataclass(frozen=True, kw_only=True)
class Site:
    """One place a truck must visit, in WGS84. A site without a role is a plain visit."""

    company: str
    site_id: str
    lat: float
    lon: float
    # If it was found by its address: how exactly, and the address found.
    located: Located | None = None
    matched: str | None = None
    name: str = ""
    role: Role | None = None
    shipment: str | None = None
    load: float | None = None
    # As its header names it, such as "kg"; empty if it does not.
    load_unit: str = field(default="", compare=False)
    # Further loads, by unit.
    loads: Mapping[str, float] = field(default_factory=dict, hash=False)
    # Equipment that the truck must have.
    needs: tuple[str, ...] = ()
    # The largest vehicle that it admits: its class, and each of its sizes.
    max_vehicle: str | None = None
    max_vehicle_weight_t: float | None = None
    max_vehicle_height_m: float | None = None
    max_vehicle_width_m: float | None = None
    max_vehicle_length_m: float | None = None
    service_s: int | None = None
    # Time to park and sign, which consecutive stops at one place share.
    setup_s: int | None = None
    # When service may start: sorted and disjoint. Give these or their hull, and the other is filled in.
    windows: tuple[Window, ...] = ()
    earliest_s: int | None = None
    latest_s: int | None = None
    # The date that its windows carry or, if "date" is among the presumed fields, that of its date column.
    day: date | None = None
    # Where not all can be served, a higher number is served first.
    priority: int = 0
    # Its company's terms: only its own trucks may come; these companies' goods may not be on the route; and
    # the last window may be missed at this price.
    own_truck: bool = False
    never_with: tuple[str, ...] = ()
    late_cost_per_hour: float | None = None
    # The file's other columns (address, phone, notes) by header, as typed.
    extras: Mapping[str, str] = field(default_factory=dict, hash=False)
    # Its row is marked as the depot, or it stands for the depot in a route.
    is_depot: bool = False
    # The mark is a word such as "warehouse", which need not mean a place that all companies share.
    is_warehouse: bool = field(default=False, compare=False)
    # A pickup whose load stood in a column for collections, beside that for deliveries.
    is_return: bool = field(default=False, compare=False)
    # The fields whose headers may mean something else, such as "weight" for the load. These refuse no list.
    presumed: frozenset[str] = field(default=frozenset(), compare=False)
    # Its row has no id, so `site_id` was made up from its place in the list.
    has_generated_id: bool = field(default=False, compare=False)
    file: str | None = field(default=None, compare=False)
    row: int | None = field(default=None, compare=False)
    # `dataclasses.replace` hands this on, which tells whether it changed the windows or their hull.
    _windows_before: InitVar[tuple[Window, ...]] = ()

    def __post_init__(self, _windows_before: tuple[Window, ...]) -> None:
        """Tidies the windows, and makes them agree with `earliest_s` and `latest_s`.

        The windows decide, unless only those two times were given or replaced.
        """
        windows, ends = tidy_windows(self.windows), (self.earliest_s, self.latest_s)
        if windows == _windows_before and hull(windows) != (ends[0] or None, ends[1]):
            windows = tidy_windows([(ends[0] or 0, ends[1])])
        earliest_s, latest_s = hull(windows)
        if ends[0] == 0 and earliest_s is None:
            earliest_s = 0
        settled = {
            "windows": windows,
            "_windows_before": windows,
            "earliest_s": earliest_s,
            "latest_s": latest_s,
        }
        for name, value in settled.items():
            object.__setattr__(self, name, value)

    @property
    def key(self) -> SiteKey:
        """Its company and id, which are unique within a day."""
        return self.company, self.site_id

    @property
    def amounts(self) -> Amounts:
        """The loads that its row states, by unit."""
        return {**({} if self.load is None else {"": self.load}), **self.loads}

    @property
    def vehicle_limits(self) -> dict[str, str | float]:
        """Those of `VEHICLE_LIMITS` that it has, with their values."""
        return {name: value for name in VEHICLE_LIMITS if (value := getattr(self, name))}

    @property
    def terms(self) -> dict[str, object]:
        """Those of its company's terms that it has, by their columns."""
        stated: dict[str, object] = {
            "own_truck": self.own_truck or None,
            "never_with": self.never_with or None,
        }
        stated |= {"late_cost_per_hour": self.late_cost_per_hour}
        return {name: value for name, value in stated.items() if value is not None}

    def limit_passed_by(self, vehicle: Vehicle) -> str:
        """The first of `VEHICLE_LIMITS` that keeps a vehicle from the site; "" if it is admitted."""
        classes = list(VEHICLES)
        if self.max_vehicle and classes.index(vehicle.kind) > classes.index(self.max_vehicle):
            return "max_vehicle"
        limits = ((f"max_vehicle_{size}", getattr(vehicle, size)) for size in VEHICLE_SIZES)
        return next((name for name, size in limits if size > (getattr(self, name) or math.inf) + 1e-9), "")

    def limit_in_words(self, name: str) -> str:
        """What one of `VEHICLE_LIMITS` keeps out, as in "no vehicle over 3.5 t"."""
        return f"no vehicle {VEHICLE_LIMITS[name].format(getattr(self, name))}"

    def bare(self) -> "Site":
        """A copy with only its company, id, name and position."""
        return Site(company=self.company, site_id=self.site_id, name=self.name, lat=self.lat, lon=self.lon)

    @property
    def has_window(self) -> bool:
        """Whether its service must start at certain times."""
        return (self.earliest_s, self.latest_s) != (None, None)

    @property
    def has_load(self) -> bool:
        """Whether it has a load above 0 in any unit."""
        return bool(self.load) or any(self.loads.values())

    @property
    def label(self) -> str:
        """The site's name in a message, with its id and company."""
        return f"site {self.site_id}{f' ({self.name})' if self.name else ''} of {self.company}"


@dataclass(frozen=True)
class BadRow:
    """A row of a site list that cannot be planned, with the reasons."""

    file: str | None
    row: int | None
    company: str
    site_id: str
    name: str
    reasons: tuple[str, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "reasons", spelled(self.reasons))

    @property
    def problems(self) -> list[Problem]:
        """A problem for each reason. Each suggests `skip_bad_rows`."""
        or_skip = Option("skip_bad_rows", True, " Or pass {}.", "")
        return [self._problem(f"{marked(reason)}{or_skip}") for reason in self.reasons]

    @property
    def warning(self) -> Problem:
        """The warning that the row is skipped."""
        return self._problem(f"the row is skipped: {' '.join(map(marked, self.reasons))}")

    def _problem(self, message: str) -> Problem:
        """A problem that names this row."""
        return Problem(f"at {self.name}, {message}" if self.name else message, self.file, self.row)


def company_key(spelling: str) -> str:
    """A key that is equal for company names that differ only in case or spacing."""
    folded = unicodedata.normalize("NFKC", spelling).casefold()
    return "".join(char for char in folded if not char.isspace() and unicodedata.category(char) != "Cf")
