"""Advice for a day that has no plan. Each piece is followed here first, and given only if a plan results."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from carpool.errors import InputError, Problem
from carpool.formatting import clock, listed, time_span, typed_amount
from carpool.model import Site, VehicleType
from carpool.model.times import DAY_S, HOUR_S
from carpool.planning.infeasibility.causes import load_text
from carpool.planning.problem.build import rebuild_problem
from carpool.planning.problem.data import ProblemData
from carpool.sites import Fleet, SiteList, settle_day
from carpool.solver import Clock, Excess, Remedy, Trip, Trips, find_remedies, quick_search
from carpool.spelling import Option

MOST_WINDOWS_NAMED, MOST_COMPANIES_LEFT_OUT = 10, 3
# Times are advised in steps of this, away from the limit.
ROUND_S = 300
# Nobody can follow advice to load a truck with more than this many times what it holds, or to work longer.
MOST_OVERLOAD, LONGEST_DAY_S = 1.5, 16 * HOUR_S


def ways_out(data: ProblemData, plan: Trips, timer: Clock) -> list[str]:
    """Alternative changes to the day, in words. After any one of them, a quick search serves every order.

    A change may be to leave some companies out. `plan` keeps the rules and leaves orders out. An empty text
    means that every order was served with no change at all.
    """
    others = [advice for advice in _other_advice(data, data.instance.left_out(plan), plan) if advice.works()]
    pieces = _advice_to_start_earlier(data, plan, timer.part(0.5))
    pieces += _advice_on_limits(data, plan, timer.part(0.8))
    # A capacity changes how large loads are split, which can undo what it gains.
    pieces = pieces or _advice_on_limits(data, plan, timer.part(0.7), but="capacity")
    pieces = pieces or _advice_on_limits(data, plan, timer, but="duration")
    return list(dict.fromkeys(advice.words for advice in (*pieces, *others)))


def _advice_on_limits(data: ProblemData, plan: Trips, timer: Clock, but: str = "") -> list["_Advice"]:
    """The pieces of advice that move limits and are found to work. No limit of the rule `but` is moved."""

    def movable(limit: Excess) -> bool:
        if limit.rule != "access":
            return limit.rule != but
        denial = data.denial(limit.truck, limit.at)
        return not (denial.by_roads or denial.too_large or denial.not_own)

    remedies = find_remedies(data.instance, plan, timer, movable)
    sane = (each for each in remedies if all(_is_within_reason(data, change) for change in each.changes))
    return [advice for remedy in sane if (advice := _advice_from_remedy(data, remedy)).works()]


def _is_within_reason(data: ProblemData, change: Excess) -> bool:
    """Whether a planner could move a limit so far. Without a fleet, the capacity is no real truck's."""
    if change.rule == "capacity" and data.day.fleet:
        return change.needed <= MOST_OVERLOAD * change.allowed
    if change.rule in ("shift_start", "shift_end"):
        # A shift is typed as two times of day, so it cannot last a day or more.
        truck = data.vehicle_types[change.truck]
        other_end = truck.latest_s if change.rule == "shift_start" else truck.earliest_s or 0
        return other_end is None or abs(change.needed - other_end) < DAY_S - ROUND_S
    return change.rule != "duration" or not data.day.fleet or change.needed <= LONGEST_DAY_S


def with_calls_again(data: ProblemData) -> ProblemData | None:
    """The problem in which trucks may call again at a warehouse, as with `allow_unserved`, if it differs."""
    if data.day.allows_warehouses:
        return None
    other = _Advice(data, []).set_option("allow_unserved", True, "").problem()
    return other if other and other.tasks != data.tasks else None


def _advice_to_start_earlier(data: ProblemData, plan: Trips, timer: Clock) -> list["_Advice"]:
    """The advice to start earlier, with any limits that must then move too; a list of one, or empty.

    It is tried only if a window closes before any truck sets out. Such a window is taken to be the next
    morning's, maybe in error.
    """
    typed = (closes for site in data.day.sites for _, closes in site.windows if closes is not None)
    if (first := min(typed, default=math.inf)) >= data.times.first_start:
        return []
    start, type_indices = max(0, first - HOUR_S), range(len(data.vehicle_types))
    changes = [Excess("shift_start", type_index, 0, start, 0) for type_index in type_indices]
    changes = [change for change in changes if _is_within_reason(data, change)]
    early = _advice_from_remedy(data, Remedy(changes, plan))
    if not changes or not (trial := early.followed()):
        return []
    if not trial.data.instance.left_out(trial.plan):
        return [early]
    pieces = _advice_on_limits(*trial, timer, but="shift_start")[:1]
    for advice in pieces:
        advice.steps[:0] = early.steps
        advice.cells = {
            type_index: early.cells.get(type_index, []) + advice.cells.get(type_index, [])
            for type_index in early.cells | advice.cells
        }
    return pieces


class _Trial(NamedTuple):
    """The problem after some advice is followed, and a quick plan for it."""

    data: ProblemData
    plan: Trips


class _Advice:
    """One way out: its steps in words, and the sites, trucks and options as they are after them."""

    def __init__(self, data: ProblemData, start: Trips) -> None:
        self.data, self.start, self.steps = data, start, list[str]()
        # By their numbers in the day.
        self.sites, self.trucks = dict(enumerate(data.day.sites)), dict(enumerate(data.vehicle_types))
        self.options: dict[str, Any] = {}
        # By vehicle type, what to type in its row.
        self.cells: dict[int, list[str]] = {}

    @property
    def words(self) -> str:
        """All its steps as one phrase."""
        rows = [
            f"for {self.trucks[type_index].name}{_where(self.trucks[type_index])} set {listed(cells)}"
            for type_index, cells in sorted(self.cells.items())
        ]
        return listed([*rows, *self.steps] or [""])

    def set_option(self, name: str, value: Any, words: str) -> "_Advice":
        """Adds the step of setting an option, and returns the advice itself."""
        self.options[name] = value
        self.steps.append(words)
        return self

    def works(self) -> bool:
        """Whether a quick search serves every order once the advice is followed."""
        trial = self.followed()
        return trial is not None and not trial.data.instance.left_out(trial.plan)

    def followed(self) -> _Trial | None:
        """The changed day's problem and a quick plan for it; None if that day would be refused."""
        new = self.problem()
        return _Trial(new, quick_search(new.instance, self._start_in(new))) if new else None

    def problem(self) -> ProblemData | None:
        """The changed day's problem; None if that day would be refused."""
        old = self.data
        fleet = Fleet(tuple(self.trucks.values())) if old.day.fleet else None
        if not self.sites or not self.trucks or any(map(_has_break_off_shift, self.trucks.values())):
            return None
        try:
            day = settle_day(
                SiteList(tuple(self.sites.values())),
                replace(old.settings, **self.options),
                fleet,
                speeds=old.day.speeds,
            )
            day = replace(day, street_hours=old.day.street_hours)
            return rebuild_problem(old, day, list(self.sites), list(self.trucks))
        except InputError:
            return None

    def _start_in(self, new: ProblemData) -> Trips:
        """The trips to start from, renumbered for the changed day's problem."""
        numbers = {name: row for row, name in enumerate(_node_keys(new))}
        rows = [numbers.get(name) for name in _node_keys(self.data)]
        type_indices = {old: type_index for type_index, old in enumerate(self.trucks)}
        trips = [
            Trip(
                type_indices[trip.truck], tuple(row for stop in trip.stops if (row := rows[stop]) is not None)
            )
            for trip in self.start
            if trip.truck in type_indices
        ]
        # Orders that must now share a truck may be on several, and only one of those can keep them.
        group_of = {row: number for number, group in enumerate(new.groups) for row in group}
        owner = {group_of[stop]: trip for trip in trips for stop in trip.stops if stop < new.size}
        kept = (
            trip._replace(stops=tuple(s for s in trip.stops if s >= new.size or owner[group_of[s]] is trip))
            for trip in trips
        )
        return [trip for trip in kept if any(stop < new.size for stop in trip.stops)]


def _node_keys(data: ProblemData) -> Iterator[Hashable]:
    """For each node, a key that is the same in any problem of these sites."""
    seen = Counter[Hashable]()
    for node in data.nodes:
        name = node.kind, node.site.key, node.site.lat, node.site.lon
        seen[name] += 1
        yield name, seen[name]


def _advice_from_remedy(data: ProblemData, remedy: Remedy) -> _Advice:
    """A remedy of the solver's as changes to options, the fleet's cells and the sites' windows."""
    advice, closes, of_kind = _Advice(data, remedy.trips), dict[int, Excess](), defaultdict(list)
    for change in sorted(remedy.changes, key=lambda change: change.needed):
        if change.rule == "windows":
            closes[data.nodes[change.at].place] = change
        elif change.rule == "trips" or not data.day.fleet:
            advice.set_option(*_option_for(change))
        else:
            of_kind[change.truck].append(change)
    for type_index, changes in sorted(of_kind.items()):
        _change_truck(advice, type_index, changes)
    starts = [change for changes in of_kind.values() for change in changes if change.rule == "shift_start"]
    first = min(starts, key=lambda change: change.needed, default=None)
    if first and first.needed < (data.settings.start_s or 0):
        # The option would hold the truck back, whatever its shift.
        advice.set_option(*_option_for(first))
    _widen_windows(advice, closes)
    return advice


def _option_for(change: Excess) -> tuple[str, Any, str]:
    """The option that a limit is without a fleet, its new value, and the words for setting it."""
    if change.rule == "shift_start":
        start = clock(_time_rounded_down(change.needed))
        return "start", start, f"set {Option('start')} to {start}"
    name, value = {
        "trips": ("max_trucks", int(change.needed)),
        "capacity": ("capacity", _load_rounded_up(change.needed)),
        "duration": ("max_hours", _hours_rounded_up(change.needed)),
    }[change.rule]
    return name, value, f"raise {Option(name)} to {typed_amount(value)}"


def _change_truck(advice: _Advice, type_index: int, changes: Sequence[Excess]) -> None:
    """Adds to the advice the cells to change in one row of the fleet."""
    data, truck, cells = advice.data, advice.trucks[type_index], []
    denials = [data.denial(change.truck, change.at) for change in changes if change.rule == "access"]
    if added := list(dict.fromkeys(need for denial in denials for need in denial.missing)):
        truck = replace(truck, equipment=(*truck.equipment, *added))
        cells.append(f'equipment to "{"; ".join(truck.equipment)}"')
    for rule, _, at, needed, _ in changes:
        if rule == "trucks":
            truck = replace(truck, count=int(needed))
            cells.append(f"count to {truck.count}")
        elif rule == "capacity":
            unit = data.units[at]
            truck = replace(truck, capacities={**truck.capacities, unit: _load_rounded_up(needed)})
            cells.append(f"capacity to {load_text(_load_rounded_up(needed), unit)}")
        elif rule == "duration":
            truck = replace(truck, max_hours=_hours_rounded_up(needed))
            cells.append(f"max_hours to {_hours_rounded_up(needed):g}")
        elif rule == "shift_start":
            truck = replace(truck, earliest_s=_time_rounded_down(needed))
            cells.append(f"earliest to {clock(_time_rounded_down(needed))}")
        elif rule == "shift_end":
            truck = replace(truck, latest_s=_time_rounded_up(needed))
            cells.append(f"latest to {_clock_with_day(_time_rounded_up(needed))}")
    advice.trucks[type_index], advice.cells[type_index] = _as_typed(truck), cells


def _as_typed(truck: VehicleType) -> VehicleType:
    """The truck with its shift's end and its break as times of day, as a fleet file holds them."""
    times = {name: getattr(truck, name) for name in ("latest_s", "break_earliest_s", "break_latest_s")}
    return replace(truck, **{name: time % DAY_S for name, time in times.items() if time and time > DAY_S})


def _has_break_off_shift(truck: VehicleType) -> bool:
    """Whether a fleet file would be refused, since the break's window lies after the end of the shift."""
    if truck.latest_s is None or truck.break_earliest_s is None or truck.break_latest_s is None:
        return False
    start = truck.earliest_s or 0
    ends = truck.latest_s + DAY_S * (truck.latest_s < start)
    return truck.break_earliest_s + DAY_S * (truck.break_latest_s < start) >= ends


def _widen_windows(advice: _Advice, closes: dict[int, Excess]) -> None:
    """Adds to the advice that some sites stay open longer; or all sites, if those are many.

    `closes` has, by the site's index, how late the truck comes.
    """
    if len(closes) > MOST_WINDOWS_NAMED:
        delay = _time_rounded_up(max(change.amount for change in closes.values()))
        for place, site in advice.sites.items():
            if site.latest_s is not None:
                advice.sites[place] = _closing_at(site, site.latest_s + delay)
        advice.steps.append(f"let each site's last window close {time_span(delay)} later")
        return
    for place, change in sorted(closes.items()):
        site = advice.sites[place] = _closing_at(advice.sites[place], _time_rounded_up(change.needed))
        advice.steps.append(
            f"keep {site.label}{_where(site)} open until {_clock_with_day(_time_rounded_up(change.needed))}"
        )


def _closing_at(site: Site, time: int) -> Site:
    """The site with its last window closing at this time."""
    return replace(site, windows=(*site.windows[:-1], (site.windows[-1][0], time % DAY_S)))


def _other_advice(data: ProblemData, left_out: Sequence[int], plan: Trips) -> Iterator[_Advice]:
    """Untested advice that moves no limit, such as a depot, or leaving companies out."""
    settings = data.settings
    if data.joined:
        lone = data.nodes[min(data.joined)].site
        depot = f"{lone.lat:.6f},{lone.lon:.6f}"
        words = f"give a depot, so that any truck can take a lone site: {Option('depot', depot)} will do"
        yield _Advice(data, plan).set_option("depot", depot, words)
    if not data.day.fleet and any(data.denial(0, row).too_large for row in left_out):
        # The larger vehicle's roads are open to it too.
        yield _Advice(data, plan).set_option("vehicle", "van", f"send vans, with {Option('vehicle', 'van')}")
    if with_calls_again(data):
        words = (
            f"let trucks call again to reload with {Option('allow_unserved', True)}, which serves every order"
        )
        yield _Advice(data, plan).set_option("allow_unserved", True, words)
    if settings.keep_together == "company":
        words = f"spread each company over several trucks with {Option('keep_together', 'shipment')}"
        yield _Advice(data, plan).set_option("keep_together", "shipment", words)
    companies = list(dict.fromkeys(data.nodes[row].site.company for row in left_out))
    if len(companies) <= MOST_COMPANIES_LEFT_OUT:
        advice = _Advice(data, plan)
        advice.sites = {place: site for place, site in advice.sites.items() if site.company not in companies}
        advice.trucks = {
            type_index: truck for type_index, truck in advice.trucks.items() if truck.company not in companies
        }
        flags = " ".join(str(Option("leave_out", company, on_page="tick {}")) for company in companies)
        advice.steps.append(f"plan without {listed(companies)}: {flags}")
        yield advice


def _where(row: Site | VehicleType) -> str:
    """The file and row of a site or a truck, in brackets; empty if it came from no file."""
    place = Problem("", row.file, row.row).place
    return f" ({place})" if place else ""


def _clock_with_day(time: int) -> str:
    return clock(time % DAY_S) + " the next day" * (time >= DAY_S)


def _load_rounded_up(load: float) -> float:
    """The load rounded up to six decimals."""
    return math.ceil(round(load * 1e6, 2)) / 1e6


def _hours_rounded_up(seconds: float) -> float:
    """The seconds as hours, rounded up to a tenth."""
    return math.ceil(round(seconds / 360, 6)) / 10


def _time_rounded_up(seconds: float) -> int:
    """The time rounded up to a step that a planner would type."""
    return ROUND_S * math.ceil(seconds / ROUND_S)


def _time_rounded_down(seconds: float) -> int:
    """The time rounded down to a step that a planner would type."""
    return ROUND_S * math.floor(seconds / ROUND_S)
