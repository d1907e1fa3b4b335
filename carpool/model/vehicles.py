"""Trucks: their size, and the types that a fleet is made of."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

# OpenStreetMap's keys for who may use a road, the most specific first.
ACCESS_KEYS = ("hgv_articulated", "hgv", "goods", "motorcar", "motor_vehicle", "vehicle", "access")
HEAVY_ABOVE_T = 3.5
# The most that a driven axle may carry in most of Europe.
HEAVIEST_AXLE_T = 11.5


@dataclass(frozen=True)
class Vehicle:
    """A truck's class, weight and size, which decide the roads that are open to it."""

    # "van", "truck" or "semi".
    kind: str
    weight_t: float
    height_m: float
    width_m: float
    length_m: float

    @property
    def is_heavy(self) -> bool:
        """Whether `hgv` tags apply to it. Its weight decides, whatever its class is called."""
        return self.weight_t > HEAVY_ABOVE_T

    @property
    def axle_t(self) -> float:
        """Its estimated axle load: a laden two-axle truck has two thirds of its weight on the rear one."""
        return min(self.weight_t * 2 / 3, HEAVIEST_AXLE_T)

    @property
    def access_keys(self) -> tuple[str, ...]:
        """The OpenStreetMap access keys that apply to it, the most specific first."""
        return ACCESS_KEYS[(0 if self.kind == "semi" else 1) if self.is_heavy else 2 :]


VEHICLES = {
    "van": Vehicle("van", 3.5, 2.6, 2.0, 6),
    "truck": Vehicle("truck", 12, 3.6, 2.5, 9),
    "semi": Vehicle("semi", 40, 4, 2.55, 16.5),
}
VEHICLE_SIZES = ("weight_t", "height_m", "width_m", "length_m")


# A load that passes a capacity by no more than this fraction fits, as 0.1 + 0.2 does in 0.3.
CAPACITY_TOLERANCE = 1e-9
# A trip that would be longer has its truck's break, even if it does not span the break's window.
LONGEST_WITHOUT_BREAK_S = 6 * 3600
WEEKDAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
# What a truck is called to a company that may not know it.
PRIVATE_TRUCK = "another company's truck"


class Rates(NamedTuple):
    """A vehicle type's prices, in cents."""

    per_route: float
    per_metre: float
    per_second: float
    per_stop: float
    # What a second of overtime costs more than another.
    per_overtime_second: float = 0


@dataclass(frozen=True, kw_only=True)
class VehicleType:
    """A row of the fleet: trucks that are alike in roads, ends, capacities, shift, prices and owner.

    What is None is left to the plan's settings.
    """

    name: str
    count: int = 1
    # The owner; without one, anyone may hire them.
    company: str | None = None
    # An owner that the fleet names and that has no sites in the plan, so that its trucks are for hire.
    hired_from: str | None = None
    # "van", "truck" or "semi".
    vehicle: str | None = None
    weight_t: float | None = None
    height_m: float | None = None
    width_m: float | None = None
    length_m: float | None = None
    # Latitude and longitude. Without an end, a truck that returns goes back to its base.
    base: tuple[float, float] | None = None
    end: tuple[float, float] | None = None
    returns: bool = True
    # By the unit of the sites' `loads`; "" limits their plain `load`.
    capacities: Mapping[str, float] = field(default_factory=dict, hash=False)
    equipment: tuple[str, ...] = ()
    # The shift, in seconds after midnight of the day on which it starts.
    earliest_s: int | None = None
    latest_s: int | None = None
    max_hours: float | None = None
    # A break, and when it may start, counted as the shift is.
    break_s: int = 0
    break_earliest_s: int | None = None
    break_latest_s: int | None = None
    # The law on drivers' hours: "none", "eu" or "us".
    driver_hours: str | None = None
    # When it works: days of the week as "Mo" to "Su", and dates in ISO form. Empty for every day.
    days: tuple[str, ...] = ()
    cost_per_day: float | None = None
    cost_per_km: float | None = None
    cost_per_hour: float | None = None
    cost_per_stop: float | None = None
    # A route is paid for at least so many hours. Beyond the next so many, an hour has another price.
    min_hours: float | None = None
    overtime_after_hours: float | None = None
    cost_per_overtime_hour: float | None = None
    # Its owner pays the day's price whether it drives or not, so that is no cost of a plan.
    paid_anyway: bool = False
    # The file's other columns (driver, plate) by header, as typed.
    extras: Mapping[str, str] = field(default_factory=dict, hash=False)
    file: str | None = field(default=None, compare=False)
    row: int | None = field(default=None, compare=False)

    @property
    def size(self) -> Vehicle:
        """Its class, weight and size, once `Settings.vehicle_types` has filled them in."""
        return Vehicle(self.vehicle or "", *(getattr(self, name) for name in VEHICLE_SIZES))

    @property
    def longest_route_s(self) -> float:
        """`max_hours` in whole seconds; infinite if there is no limit."""
        return math.inf if self.max_hours is None else math.floor(round(self.max_hours * 3600, 6))

    @property
    def has_law(self) -> bool:
        """Whether its driver keeps to a law on drivers' hours."""
        return self.driver_hours not in (None, "none")

    def works_on(self, day: date | None) -> bool:
        """Whether it may drive on a date; for None, on some ordinary weekday."""
        if day is None:
            return not self.days or not set(self.days) <= set(WEEKDAYS[5:])
        return not self.days or WEEKDAYS[day.weekday()] in self.days or day.isoformat() in self.days

    @property
    def priced(self) -> bool:
        """Whether it has any price, even one of 0."""
        prices = self.cost_per_day, self.cost_per_km, self.cost_per_hour, self.cost_per_stop
        return any(price is not None for price in (*prices, self.cost_per_overtime_hour))

    @property
    def rates(self) -> Rates:
        """Its prices in cents, with 0 for those that are blank."""
        hourly, overtime = self.cost_per_hour or 0, self.cost_per_overtime_hour
        return Rates(
            per_route=0 if self.paid_anyway else 100 * (self.cost_per_day or 0),
            per_metre=(self.cost_per_km or 0) / 10,
            per_second=hourly / 36,
            per_stop=100 * (self.cost_per_stop or 0),
            per_overtime_second=0 if overtime is None else (overtime - hourly) / 36,
        )

    def price_cents(self, metres: float, seconds: float, doors: int) -> float:
        """What a route of this length and duration that calls at so many doors costs, before rounding."""
        per_route, per_metre, per_second, per_stop, per_overtime_second = self.rates
        paid_s = max(seconds, 3600 * (self.min_hours or 0))
        overtime_s = max(0, paid_s - 3600 * (self.overtime_after_hours or 0))
        for_time = per_second * paid_s + per_overtime_second * overtime_s
        return per_route + per_metre * metres + for_time + per_stop * doors

    def is_private_from(self, company: str) -> bool:
        """Whether the truck is another company's, so that `company` may not learn its name or limits."""
        return (self.company or self.hired_from) not in (None, company)

    def name_for(self, company: str) -> str:
        """The truck's name as shown to `company`: as it was typed, or `PRIVATE_TRUCK` for another's."""
        # The owner stands before a name only if another company uses that name too.
        return PRIVATE_TRUCK if self.is_private_from(company) else self.name.removeprefix(f"{company}/")
