"""What every output says of a plan as a whole: how good it is, under which rules, and what it leaves out."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from carpool.formatting import (
    amount,
    clock,
    counted,
    distance,
    listed,
    money,
    percent,
    plainly_spaced,
    short_duration,
    some_names,
    unbroken,
)
from carpool.model import Change, Plan, Route, Settings, StopStatus
from carpool.model.settings import SEARCHES
from carpool.model.shares import SHARE_ROUNDING

# With less time than this to spare, a stop is tight.
TIGHT_S = 20 * 60
_DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_OTHER_STATUSES: tuple[tuple[StopStatus, str], ...] = (("failed", "failed"), ("planned", "to go"))
_TERMS = {
    "balance": "Evening out the drivers' days",
    "own_truck": "Keeping {}'s customers on its own trucks",
    "never_with": "Keeping {} apart from its rivals",
}
OBJECTIVES = {"distance": "distance", "time": "driving time", "cost": "cost"}


@dataclass(frozen=True)
class Outcome:
    """The sentences on whether a plan loses to driving alone, and on how near the best possible it is."""

    plan: Plan

    @property
    def objective(self) -> str:
        """What was minimised, as a noun."""
        return OBJECTIVES[self.plan.settings.optimize or "distance"]

    @property
    def is_compared(self) -> bool:
        """Whether outputs compare the plan with driving alone.

        They do for several companies. For one company, they do only if distance or cost differs from driving
        alone, and not because of what has happened since the trucks set out.
        """
        plan = self.plan
        return len(plan.companies) > 1 or (bool(plan.saving_m or plan.saving_cents) and not plan.so_far)

    @property
    def rules(self) -> str:
        """All rules that the plan keeps to, as one phrase."""
        margin = (
            ""
            if self.plan.settings.margin in (None, "none")
            else f" with a {self.plan.settings.margin} margin"
        )
        windows = f"time windows{margin}" if self.plan.day.has_windows else None
        return ", ".join(rules_kept(self.plan.settings, windows, fleet=bool(self.plan.fleet)))

    @property
    def quality_note(self) -> str | None:
        """The sentence on how near the best possible the plan is, or that this is not known.

        None if the plan has neither a `quality` nor a lower bound.
        """
        if quality := self.plan.quality:
            return f"The plan's {self.objective} is {quality} under these rules: {self.rules}."
        unknown = f"How near the plan's {self.objective} is to the best possible is not known."
        return unknown if self.plan.lower_bound else None

    @property
    def unsettled_note(self) -> str | None:
        """The sentence that the search has not settled, with the time that would do; None if it has."""
        if not (seconds := self.plan.time_to_settle_s):
            return None
        doubt = "the saving may be off by several points" if self.is_compared else "a better plan is likely"
        return f"The search has not settled, so {doubt}. A time limit of {seconds:,} seconds would do."

    @property
    def loss_note(self) -> str | None:
        """How the plan is worse than driving alone, to be shown before all else; None if it is not."""
        plan, optimize = self.plan, self.plan.settings.optimize
        if plan.so_far and not self.is_compared:
            return None
        farther = _excess_in_words(
            plan.distance_m, plan.alone_distance_m, lambda m: unbroken(distance(m)), "more distance"
        )
        slower = optimize == "time" and _excess_in_words(
            plan.cost, plan.alone_cost, short_duration, "more driving time"
        )
        shared, alone = plan.cost_cents or 0, plan.alone_cents or 0
        # Each company's cost alone is rounded by itself.
        dearer = shared - alone > SHARE_ROUNDING * len(plan.companies) and _excess_in_words(
            shared, alone, money, "more to pay"
        )
        if optimize == "cost":
            # A cheaper day may well be longer, as when it needs fewer trucks.
            return (
                _loss_sentence([dearer, *filter(None, [farther])], self._cause_of_loss()) if dearer else None
            )
        if not (losses := [loss for loss in (slower, farther, dearer) if loss]):
            return None
        if slower if optimize == "time" else farther:
            return _loss_sentence(losses, self._cause_of_loss())
        return _loss_sentence(losses, f"It was planned for the least {self.objective} only.")

    @property
    def notes(self) -> dict[str, str | None]:
        """`loss_note` and `quality_note` by name and in plain text, for programs that pass them on."""
        notes = {"loss_note": self.loss_note, "quality_note": self.quality_note}
        return {name: note and plainly_spaced(note) for name, note in notes.items()}

    def _cause_of_loss(self) -> str:
        """The sentence on why the plan is worse than driving alone; empty if no cause is known."""
        settings, alone_trucks = self.plan.settings, len(self.plan.alone_totals)
        if self.plan.so_far:
            return "It includes the day's delays and failures, which driving alone is spared."
        if (most := settings.max_trucks) and most < alone_trucks:
            return f"It may use {counted(most, 'truck')}, and driving alone takes {alone_trucks:,}."
        if settings.algorithm not in SEARCHES:
            return "The chosen method gives only a first draft; the automatic one searches further."
        return ""


def unserved_count(plan: Plan, company: str | None = None) -> int:
    """How many sites are left out, wholly or in part: of one company, or of all."""
    return len({each.site.key for each in plan.unserved if company in (None, each.site.company)})


def unserved_note(plan: Plan) -> str | None:
    """The sentence on how many orders are left out; None if none is."""
    if not plan.unserved:
        return None
    wholly = " in full" if any(each.portion for each in plan.unserved) else ""
    return f"{counted(unserved_count(plan), 'order is', 'orders are')} not served{wholly}."


def date_and_version(plan: Plan) -> str:
    """What tells a plan's papers from others, such as "Tuesday 2027-03-09, version 2"."""
    day = plan.settings.day
    name = f"{_DAY_NAMES[day.weekday()]} {day}, version {plan.version}" if day else f"Version {plan.version}"
    return (
        name
        if plan.now_s is None
        else f"{name}, {'as driven' if plan.is_over else f'from {clock(plan.now_s)}'}"
    )


def progress_note(routes: Sequence[Route]) -> str:
    """The sentences on how many stops are done, have failed and lie ahead, and how many were on time."""
    stops = [stop for route in routes for stop in route.stops if stop.kind == "site"]
    counts = Counter(stop.status for stop in stops)
    note = f"{counts['done']:,} of {counted(len(stops), 'stop')} done"
    note += "".join(f", {counts[key]:,} {word}" for key, word in _OTHER_STATUSES if counts[key]) + "."
    if assumed := sum(stop.status == "done" and not stop.report for stop in stops):
        note += f" {counted(assumed, 'stop is', 'stops are')} taken as done without a report."
    if timed := [stop for stop in stops if stop.report and stop.status == "done" and stop.windows]:
        on_time = sum(not stop.is_late for stop in timed)
        note += f" On time: {percent(on_time, len(timed))} of the {len(timed):,} reported with a window."
    return note


def term_notes(plan: Plan) -> list[str]:
    """A sentence on what each of the pool's terms costs. They name companies, so are for the coordinator."""
    units: dict[str, Callable[[int], str]] = {"cost": money, "time": short_duration, "distance": distance}
    unit = units[plan.settings.optimize or "distance"]
    return [
        f"{_TERMS[each.term].format(each.company)} costs the pool "
        f"{f'about {unit(each.cost)}' if each.cost else 'nothing, as far as a short search shows'}."
        for each in plan.term_costs
    ]


def times_note(settings: Settings, *, has_service: bool = True) -> str:
    """The sentence on what a plan's times allow for."""
    if settings.traffic in (None, "none"):
        return f"Times leave out {'traffic' if has_service else 'loading and traffic'}."
    which = "the usual traffic" if settings.traffic == "usual" else "the traffic of your own drives"
    when = f"a {_DAY_NAMES[day.weekday()]}" if (day := settings.day) else "a weekday"
    return f"Times are those expected in {which} on {when}{'' if has_service else ', and leave out loading'}."


def tight_note(plan: Plan) -> str | None:
    """The sentence on the stops that are served just before their window closes; None if none is."""
    spare = [
        (closes - stop.service.start_s, route.id, stop.site.site_id)
        for route in plan.routes
        for stop in route.site_stops
        if stop.windows and (closes := stop.windows[-1][1]) is not None and stop.leg.metres
        if stop.status == "planned"
    ]
    if not (tight := sorted(each for each in spare if 0 <= each[0] < TIGHT_S)):
        return None
    named = [f"{site_id} on truck {route} ({seconds // 60} min)" for seconds, route, site_id in tight]
    return f"Least time to spare before a window closes: {some_names(named, 5)}."


def change_in_words(change: Change) -> str:
    """What happened to one stop, such as "from truck 1 to truck 2, now at 10:05 in place of 09:30"."""
    if change.to_route is None:
        return f"no longer on truck {change.from_route}"
    where = f"from truck {change.from_route} to truck {change.to_route}"
    if change.from_route in (None, change.to_route):
        where = f"{'new, ' if change.from_route is None else 'still '}on truck {change.to_route}"
    if change.from_s is None or change.to_s is None or clock(change.from_s) == clock(change.to_s):
        return where
    return f"{where}, now at {clock(change.to_s)} in place of {clock(change.from_s)}"


def all_changes(plan: Plan) -> tuple[Change, ...]:
    """The stops that are new, gone or on another truck, and then those that only have a new time."""
    return (*(plan.changes or ()), *(plan.retimed or ()))


def changes_note(changes: Sequence[Change]) -> str:
    """The sentence on how many stops were added, taken off, moved or retimed since the earlier plan."""
    kinds = Counter(
        "added"
        if each.from_route is None
        else "taken off"
        if each.to_route is None
        else "at a new time"
        if each.from_route == each.to_route
        else "moved to another truck"
        for each in changes
    )
    if not kinds:
        return "Every stop is on the same truck as in the earlier plan."
    parts = [f"{counted(count, 'stop')} {kind}" for kind, count in kinds.items()]
    return f"Since the earlier plan: {listed(parts)}."


def rules_in_words(settings: Settings) -> list[str]:
    """A phrase for each operating rule that was set."""
    spread = ["A company may use several trucks"] if settings.keep_together == "shipment" else []
    return [*_limit_phrases(settings), *spread]


def rules_kept(settings: Settings, windows: str | None, *, fleet: bool = False) -> list[str]:
    """A phrase for each rule that a plan keeps to, those that hold by default included.

    `windows` is the phrase for time windows, or None to leave them out. `fleet` adds the trucks' own limits.
    """
    order = [] if settings.repeating else ["pickups before deliveries"]
    limits = [phrase[0].lower() + phrase[1:] for phrase in _limit_phrases(settings)]
    limits += ["each truck's own limits"] if fleet else []
    return [f"each {settings.keep_together} on one truck", *order, *limits, *([windows] if windows else [])]


def _limit_phrases(settings: Settings) -> list[str]:
    """A phrase for each limit or time that the settings give, such as "At most 3 trucks"."""
    phrases = [
        settings.capacity and f"Capacity {amount(settings.capacity)}",
        settings.max_hours and f"Working day of {amount(settings.max_hours)}\u00a0h",
        settings.service_min and f"{amount(settings.service_min)}\u00a0min per stop",
        settings.setup_min and f"{amount(settings.setup_min)}\u00a0min to park",
        settings.loading_min and f"{amount(settings.loading_min)}\u00a0min to load",
        settings.start and f"Start from {settings.start}",
        settings.driver_hours != "none" and f"Drivers' hours of the {settings.driver_hours.upper()}",
        settings.depot and "From and to the depot",
        settings.max_trucks and f"At most {counted(settings.max_trucks, 'truck')}",
    ]
    return [phrase for phrase in phrases if isinstance(phrase, str) and phrase]


def _loss_sentence(losses: list[str], cause: str) -> str:
    return f"This plan costs more than driving alone: {listed(losses)}. {cause}".rstrip()


def _excess_in_words(shared: int, alone: int, unit: Callable[[int], str], what: str) -> str | None:
    """By how much `shared` exceeds `alone`, such as "3 km (5%) more distance"; None if it does not.

    `unit` turns the difference into text, and `what` ends the phrase.
    """
    if shared <= alone:
        return None
    part = percent(shared - alone, alone)
    return f"{unit(shared - alone)}{'' if part == '0%' else f' ({part})'} {what}"
