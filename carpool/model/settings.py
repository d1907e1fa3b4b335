"""The settings of a plan, shared by every front end."""

import datetime
import re
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

from carpool import declarations
from carpool.algorithms import ALGORITHMS, option_problems
from carpool.declarations import HOURS, POSITIVE, Choice, Limit, declared, option
from carpool.errors import InputError
from carpool.formatting import units_shown
from carpool.model.roads import DrivingSide
from carpool.model.speeds import MARGINS
from carpool.model.times import DAY_S, time_of_day
from carpool.model.vehicles import VEHICLE_SIZES, VEHICLES, Vehicle, VehicleType
from carpool.spelling import Option

# The settings that limit which plans are allowed. Service and start times alone only fill the timetable.
LIMITS = ("capacity", "max_hours", "depot", "max_trucks")
# The settings under which the same routes are allowed, and are equally good.
OF_NO_EFFECT_ON_ROUTES = (
    *("split", "compare_splits", "seed", "time_limit"),
    *("tiles", "miles", "sheet_columns", "co2_kg_per_km", "currency"),
)
# The algorithms that search, and so can follow rules; the others are the paper's approximations.
SEARCHES = ("auto", "exact")
SPLITS = {
    "proportional": Choice(
        "Proportional", "Companies on the same trucks pay in proportion to driving alone."
    ),
    "shapley": Choice(
        "What each adds", "Each pays what its stops add, on average, to the others' cost (Shapley value)."
    ),
    "nucleolus": Choice(
        "Worst off first", "The companies that save least save as much as they can (nucleolus)."
    ),
    "equal-profit": Choice(
        "Equal savings", "All save nearly the same percentage, as far as no group would then rather leave."
    ),
}
# No group gains by leaving this split, if there is any of which that holds.
STABLE_SPLIT = "equal-profit"
_VEHICLES = {
    kind: Choice(kind.capitalize(), f"{size.weight_t:g} t, {size.height_m:g} m high")
    for kind, size in VEHICLES.items()
}
_GOALS = {
    "distance": Choice("Distance", "The shortest routes"),
    "time": Choice("Hours", "The quickest routes"),
    "cost": Choice("Money", "The cheapest day, waiting included. Needs prices"),
}
_SIDES = {"auto": Choice("As the roundabouts show"), "left": Choice("Left"), "right": Choice("Right")}
_METHODS = {
    "auto": Choice("Automatic"),
    "exact": Choice("Keep trying to prove the best"),
    "t-join": Choice("Draft: follow a network"),
    "matching": Choice("Draft: a network with shortcuts"),
    "forest": Choice("Draft: out and back along branches"),
    "forest-matching": Choice("Draft: branches closed into loops"),
    "one-two": Choice("Draft: few long legs"),
    "asymmetric": Choice("Draft: for one-way streets"),
    "few-groups": Choice("Draft: for a few companies"),
}
_TOGETHER = {
    "company": Choice("Each company", "All its sites on one truck"),
    "shipment": Choice("Each shipment", "A company may use several trucks"),
}

# What `traffic` is once a file of learnt speeds has been read.
LEARNT = "learnt"
# What the settings that an earlier release stored mean by their silence.
BEFORE_TRAFFIC = {"traffic": "none"}
_TRAFFIC = {
    "usual": Choice("Usual", "Typical speeds for the place, the road and the hour"),
    "none": Choice("None", "Empty roads"),
    LEARNT: Choice("Learnt from your drives", "The speeds that your own timed drives show"),
}
_MARGINS = {
    name: Choice(
        name.capitalize(), f"Drives may run {share:.0%} long" if share else "Windows may be met just"
    )
    for name, share in MARGINS.items()
}
LAWS = {
    "none": Choice("No law"),
    "eu": Choice("European Union"),
    "us": Choice("United States"),
}
_DATE = Limit(lambda day: 1970 <= _date(day).year < 9000, "Give it as year-month-day, such as 2027-03-31.")
_MINUTES = Limit(lambda minutes: 0 <= minutes <= 1440, "Give minutes, from 0 to 1440.")
_COUNT = Limit(lambda count: count > 0, "Give a whole number above 0.")
_RATE = Limit(lambda rate: 0 <= rate <= 10**9, "Give a number from 0 to 1,000,000,000.")
_TIME = Limit(lambda time: time_of_day(str(time)) >= 0, "Give a time of day, such as 8:30 or 2 PM.")
_PLACE = Limit(
    lambda place: is_address(place) or bool(_lat_lon(place)),
    "Give LAT,LON in degrees, such as 41.15,-8.61, or an address.",
)
_OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_TILES = Limit(
    lambda url: url == "" or (str(url).startswith(("http://", "https://")) and "{z}" in url),
    "Give an address with {z}, {x} and {y}, or '' for none.",
)

_general = partial(option, declarations.GENERAL)
_rule, _cost = partial(option, declarations.RULES), partial(option, declarations.COSTS)
_road = partial(option, declarations.ROADS, commands="plan matrix")
_search = partial(option, declarations.SEARCH, commands="plan solve")
_one_two = partial(option, declarations.SEARCH, only_if="algorithm=one-two")
# The hours decide which timed bans apply.
_shift = partial(_rule, commands="plan matrix")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options that shape a plan. Making one raises InputError, listing every option that is wrong."""

    vehicle: str = _road("Vehicle", "", "Decides which roads are open.", default="truck", choices=_VEHICLES)
    weight_t: float | None = _road("Weight (tonnes)", "TONNES", "Laden, if not the vehicle's own.", POSITIVE)
    height_m: float | None = _road("Height (metres)", "METRES", "If not the vehicle's own.", POSITIVE)
    width_m: float | None = _road("Width (metres)", "METRES", "If not the vehicle's own.", POSITIVE)
    length_m: float | None = _road("Length (metres)", "METRES", "If not the vehicle's own.", POSITIVE)
    optimize: str | None = _road(
        "Save the most",
        "",
        "By default money if the fleet has prices, and else distance.",
        choices=_GOALS,
    )
    max_snap_m: float = _road(
        "Farthest from a road (metres)",
        "METRES",
        "How far a site may lie from a road.",
        POSITIVE,
        default=1000,
    )
    driving_side: DrivingSide = _road(
        "Traffic keeps",
        "",
        "On main roads, a truck stops at the site's kerb.",
        default="auto",
        choices=_SIDES,
    )
    traffic: str | None = _road(
        "Traffic",
        "usual|none|FILE",
        "FILE is what `carpool calibrate` wrote. By default usual, for a plan on OpenStreetMap roads.",
        choices=_TRAFFIC,
    )
    algorithm: str = _search("Method", "NAME", "The first is usually best.", default="auto", choices=_METHODS)
    near_km: float | None = _one_two("Longest cheap leg (km)", "KM", "A longer one counts double.", POSITIVE)
    time_limit: float | None = _search(
        "Search for up to (seconds)", "SECONDS", "By default 10, and up to 300 for a large day."
    )
    seed: int = _search("Seed", "N", "Any number. The same one gives the same plan.", default=0)
    repeating: bool = _general(
        "The trucks drive their round again and again", "", "Goods may ride into the next lap.", default=False
    )
    miles: bool = _general(
        "Show distances in miles",
        "",
        "Miles and feet wherever people read. Options, CSV and JSON stay metric.",
        default=False,
        commands="plan demo check",
    )
    sheet_columns: tuple[str, ...] = _general(
        "More columns for drivers",
        "HEADER",
        "A column to print on the sheets, beside address, phone and notes.",
        default=(),
        alias="sheet_column",
    )

    # A date is turned into text.
    date: str | None = _rule(
        "Date",
        "YYYY-MM-DD",
        "Decides the traffic, timed bans, orders and trucks. By default the orders' date, or a weekday.",
        _DATE,
        commands="plan check matrix",
    )
    capacity: float | None = _rule("Truck capacity", "N", "The most on board, in the loads' unit.", POSITIVE)
    max_hours: float | None = _shift(
        "Working day (hours)", "H", "The longest trip: driving, service and waiting.", HOURS
    )
    service_min: float = _rule(
        "Minutes per stop", "MINUTES", "Where a site states none.", _MINUTES, default=0
    )
    setup_min: float = _rule(
        "Minutes to park",
        "MINUTES",
        "Where a site states none. Stops at one door share it.",
        _MINUTES,
        default=0,
    )
    loading_min: float = _rule(
        "Minutes to load",
        "MINUTES",
        "At the depot or base: on setting out, and to reload.",
        _MINUTES,
        default=0,
    )
    start: str | None = _shift("Start time", "TIME", "No truck sets out earlier, such as 7:30.", _TIME)
    margin: str | None = _rule(
        "Margin", "", "Room for slow drives. By default normal with traffic, and else none.", choices=_MARGINS
    )
    driver_hours: str = _rule(
        "Drivers' hours", "", "The law on breaks and driving time.", default="none", choices=LAWS
    )
    # A (lat, lon) pair is turned into text. In a `Day`, an address has been replaced by its coordinates.
    depot: str | None = _rule(
        "Depot (latitude, longitude)",
        "LAT,LON",
        "Where every route starts and ends. An address will do too.",
        _PLACE,
        commands="plan check matrix",
    )
    max_trucks: int | None = _rule("Most trucks", "N", "For all companies together.", _COUNT)
    keep_together: str | None = _rule(
        "Keep together",
        "",
        "What stays on one truck: a shipment with a fleet, and else a company.",
        choices=_TOGETHER,
    )
    allow_unserved: bool = _rule(
        "Leave out what does not fit", "", "Plan the rest, highest priority first.", default=False
    )
    split: str = _cost(
        "Split the cost",
        "METHOD",
        "All but the first take longer.",
        default="proportional",
        choices=SPLITS,
        commands="plan demo",
    )
    compare_splits: bool = _cost(
        "Compare the four splits",
        "",
        "Work out all four, and see if any group would leave.",
        default=False,
        commands="plan demo",
    )
    balance: float | None = _cost(
        "Even out the drivers' days (%)",
        "PERCENT",
        "For at most so much more of what is saved most, such as 3.",
        Limit(lambda percent: 0 <= percent <= 100, "Give a percentage from 0 to 100."),
    )
    currency: str | None = _cost(
        "Currency",
        "CODE",
        "Such as EUR. It is shown with money, and nothing is converted.",
        Limit(
            lambda code: re.fullmatch(r"[A-Za-z]{3}", str(code)) is not None,
            "Give three letters, such as EUR.",
        ),
        commands="plan demo settle",
    )
    cost_per_km: float | None = _cost("Cost per km", "PRICE", "A truck's fuel, tolls and wear.", _RATE)
    cost_per_hour: float | None = _cost("Cost per hour", "PRICE", "Of driving, service and waiting.", _RATE)
    co2_kg_per_km: float | None = _cost("CO₂ per km (kg)", "KG", "If not the vehicle's own factor.", _RATE)
    tiles: str = _general(
        "", "URL", "The map's tile address; '' for none.", _TILES, default=_OSM_TILES, commands="plan serve"
    )

    def __post_init__(self) -> None:
        if problems := list(self._problems()):
            raise InputError(problems)
        # NumPy's numbers, as from a notebook, could not be written to plan.json.
        for name, value in vars(self).items():
            if hasattr(value, "item"):
                object.__setattr__(self, name, value.item())
            elif declared(Settings)[name].holder is tuple:
                object.__setattr__(self, name, tuple(value))
        if self.start is not None:
            object.__setattr__(self, "start", str(self.start))
        if self.currency is not None:
            object.__setattr__(self, "currency", self.currency.upper())
        if self.date is not None:
            object.__setattr__(self, "date", _date(self.date).isoformat())
        if not isinstance(self.depot, str | None):
            object.__setattr__(self, "depot", ",".join(map(str, _lat_lon(self.depot))))

    def decided(self, *, fleet: bool = False, priced: bool = False) -> Self:
        """These settings with `optimize` and `keep_together` filled in, where they are None.

        The defaults depend on whether the plan has a `fleet`, and on whether that fleet is `priced`.
        """
        return replace(
            self,
            optimize=self.optimize or ("cost" if priced else "distance"),
            keep_together=self.keep_together or ("shipment" if fleet else "company"),
        )

    @property
    def start_s(self) -> int | None:
        """`start` in seconds after midnight."""
        return None if self.start is None else time_of_day(self.start)

    @property
    def day(self) -> datetime.date | None:
        """`date` as a date."""
        return None if self.date is None else _date(self.date)

    @property
    def depot_position(self) -> tuple[float, float] | None:
        """`depot` as (lat, lon); None also for an address."""
        return None if self.depot is None or is_address(self.depot) else _lat_lon(self.depot)

    @property
    def limits(self) -> list[str]:
        """The options among `LIMITS` that are set, each as a message names it."""
        return [str(Option(name)) for name in LIMITS if getattr(self, name) is not None]

    @property
    def default_vehicle(self) -> Vehicle:
        """The vehicle of every truck for which the fleet states none."""
        sizes = {name: size for name in VEHICLE_SIZES if (size := getattr(self, name)) is not None}
        return replace(VEHICLES[self.vehicle], **sizes)

    def vehicle_types(self, fleet: Iterable[VehicleType]) -> tuple[VehicleType, ...]:
        """The fleet with these settings in its blank cells; for no fleet, the one type that they describe.

        A shift's end or a break that lies before the shift's start is moved to the next day. No shift begins
        before `start`, and one that is over by then is left with no time at all.
        """
        rows = list(fleet) or [VehicleType(name="")]
        return tuple(self._from_start(_with_times_after_start(self._with_defaults(row))) for row in rows)

    def _from_start(self, truck: VehicleType) -> VehicleType:
        """The truck without the part of its shift that lies before `start`."""
        if self.start_s is None or (truck.earliest_s or 0) >= self.start_s:
            return truck
        ends_s = self.start_s if truck.latest_s is None else truck.latest_s
        return replace(truck, earliest_s=min(self.start_s, ends_s))

    def _with_defaults(self, row: VehicleType) -> VehicleType:
        """A row of the fleet with these settings in its blank cells."""
        # The sizes among the options are those of the plan's class of vehicle, and say nothing of another.
        kind = row.vehicle or self.vehicle
        vehicle = self.default_vehicle if kind == self.vehicle else VEHICLES[kind]
        defaults = {
            "vehicle": kind,
            **{size: getattr(vehicle, size) for size in VEHICLE_SIZES},
            "base": self.depot_position,
            "earliest_s": self.start_s,
            **{
                name: getattr(self, name)
                for name in ("max_hours", "driver_hours", "cost_per_km", "cost_per_hour")
            },
        }
        blank: dict = {name: value for name, value in defaults.items() if getattr(row, name) is None}
        plain = {} if self.capacity is None else {"": self.capacity}
        return replace(row, capacities={**plain, **row.capacities}, **blank)

    def _problems(self) -> Iterator[str]:
        """A message for each option that is out of range, or cannot be used with another."""
        for name, about in declared(Settings).items():
            # The solver checks these, for its own callers too.
            if name not in ("algorithm", "time_limit", "seed"):
                yield from about.problems(getattr(self, name))
        yield from option_problems(self.algorithm, self.time_limit, self.seed)
        one_two = Option("algorithm", "one-two")
        if (self.algorithm == "one-two") != (self.near_km is not None):
            yield f"{one_two} and {Option('near_km')}, the longest leg that counts as cheap, need each other."
        elif self.near_km is not None and self.optimize not in (None, "distance"):
            yield f"{one_two} tells legs apart by their length. Use it with {Option('optimize', 'distance')}."
        if self.repeating is True and self.capacity is not None:
            yield (
                f"{Option('repeating')} cannot be used with {Option('capacity')}: goods that ride into the "
                "next lap are not counted. Leave one of the two out."
            )
        beyond = self.limits + [str(Option("allow_unserved"))] * (self.allow_unserved is True)
        beyond += [str(Option("optimize", "cost"))] * (self.optimize == "cost")
        beyond += [str(Option("driver_hours", law)) for law in LAWS if law == self.driver_hours != "none"]
        if beyond and self.algorithm in ALGORITHMS and self.algorithm not in SEARCHES:
            yield approximation_refusal(self.algorithm, " or ".join(beyond))


def approximation_refusal(algorithm: str, rules: str) -> str:
    """The message that one of the paper's approximations cannot follow these rules."""
    return f"{Option('algorithm', algorithm)} cannot follow {rules}. Use {Option('algorithm', 'auto')}."


def _with_times_after_start(truck: VehicleType) -> VehicleType:
    """The truck with a shift's end or a break that lies before its start moved to the next day."""
    start = truck.earliest_s or 0
    if truck.latest_s is not None and truck.latest_s < start:
        truck = replace(truck, latest_s=truck.latest_s + DAY_S)
    opens, closes = truck.break_earliest_s, truck.break_latest_s
    if opens is not None and closes is not None and closes < start:
        truck = replace(truck, break_earliest_s=opens + DAY_S, break_latest_s=closes + DAY_S)
    return truck


def is_address(given: object) -> bool:
    """Whether a place is given in words rather than by its coordinates."""
    return isinstance(given, str) and re.search(r"[^\W\d]{3}", re.sub("nan|inf", "", given)) is not None


def _date(given: object) -> datetime.date:
    """Reads a date, a moment's date, or a date in ISO form. Raises ValueError."""
    if isinstance(given, datetime.datetime):
        return given.date()
    return datetime.date.fromisoformat(str(given).strip())


def _lat_lon(given: Any) -> tuple[float, float]:
    """Reads "LAT,LON" or a pair. Raises ValueError if it is no place on earth."""
    lat, lon = map(float, given.split(",") if isinstance(given, str) else given)
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise ValueError(given)
    return lat, lon


def in_units_of(settings: Settings) -> AbstractContextManager[None]:
    """Has this thread show distances and money as the settings ask, until the block ends."""
    return units_shown(miles=settings.miles, currency=settings.currency)
