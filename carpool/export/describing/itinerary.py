"""A route as its driver meets it. Every format numbers and describes stops from here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from carpool.export.describing.loads import amounts_in_words, plain_unit
from carpool.export.describing.outcome import TIGHT_S
from carpool.formatting import clock, distance, duration, listed, plainly_spaced, time_span, window
from carpool.model import Amounts, Break, Consignment, Drive, Leg, Route, Service, Site, Stop, Window
from carpool.model.activities import stop_activities

# Nearer than this, a site is simply beside the road.
WALK_WORTH_A_NOTE_M = 50
# A shorter wait would read "0 min".
WAIT_WORTH_A_MENTION_S = 30
BROKEN = "BROKEN RULE:"


@dataclass(frozen=True, kw_only=True)
class ItineraryEntry:
    """One line of a driver's day: a stop or the break, with its number and the totals on arriving there."""

    route_id: int
    # A reload is a call at a base in the course of the day. The return closes the route, wherever it ends.
    kind: Literal["start", "site", "reload", "break", "return"]
    # None for a reload or a break, so that the sites count from 1 without gaps.
    number: int | None = None
    # For the break, a stand-in at the nearest stop, whose service is the break.
    stop: Stop
    total_m: int
    # Since the route began.
    total_s: int
    # What the driver is told of this kind of entry.
    remark: str = ""
    # What is on board on arriving.
    carried_here: Amounts
    # The unit of the lists' plain `load` column, if its header names one.
    plain_unit: str = ""
    # The messages of the rules that are broken here; at the return, those of the route as a whole.
    broken: tuple[str, ...] = ()

    @property
    def role(self) -> str | None:
        """The site's role; or else the kind of entry."""
        return self.stop.site.role if self.kind == "site" else self.kind

    @property
    def task(self) -> str:
        """The role in a driver's words."""
        stop = self.stop
        if self.kind == "site" and stop.kind == "warehouse" and stop.to_unload and self.role == "pickup":
            return "Return goods and load" if stop.to_load else "Return goods"
        if self.kind == "reload":
            return (
                "Unload and load" if stop.to_load and stop.to_unload else "Load" if stop.to_load else "Unload"
            )
        return (self.role or "visit").capitalize()

    @property
    def arrival_s(self) -> int | None:
        """The time of day of arriving; None at the start, and in a plan without times of day."""
        return None if self.kind == "start" else self.stop.arrival_s

    @property
    def departure_s(self) -> int | None:
        """The time of day of leaving; None at the return, and in a plan without times of day."""
        return None if self.kind == "return" else self.stop.departure_s

    @property
    def windows(self) -> Sequence[Window]:
        """The site's windows as planned; or as listed, if the plan was read from a folder without those."""
        return self.stop.windows or self.stop.site.windows

    @property
    def on_board(self) -> Amounts:
        """What is on board on leaving."""
        return self.stop.on_board

    @property
    def loaded(self) -> Amounts:
        """What the driver takes on; empty if nothing."""
        return self._loaded_and_unloaded[0]

    @property
    def unloaded(self) -> Amounts:
        """What the driver puts down; empty if nothing."""
        return self._loaded_and_unloaded[1]

    @property
    def loads(self) -> Amounts:
        """The stop's load as the site list gives it.

        The list has no figure for a portion, a warehouse or a base. There, this is the portion's load, or
        else what is loaded, or else what is unloaded.
        """
        if self.stop.portion or self.stop.kind != "site":
            return self.stop.part_loads or self.loaded or self.unloaded
        return self.stop.site.amounts

    @property
    def schedule(self) -> dict[str, float | None]:
        """Its times and plain loads as fields for programs. What the plan lacks is None."""
        stop, site = self.stop, self.stop.site
        timed = self.kind not in ("start", "return") and stop.timed
        return {
            "arrival_s": self.arrival_s,
            "setup_s": stop.setup_s if timed else None,
            "wait_s": stop.wait_s if timed else None,
            "service_s": stop.service_s if timed else None,
            "departure_s": self.departure_s,
            "earliest_s": site.earliest_s,
            "latest_s": site.latest_s,
            "load": self.loads.get(""),
            "on_board": stop.load,
        }

    @property
    def time_facts(self) -> list[tuple[str, str]]:
        """Its times for people, as pairs such as ("Arrive", "08:30")."""
        arrive, leave = ("From", "Until") if self.kind == "break" else ("Arrive", "Leave")
        facts = {
            arrive: "" if self.arrival_s is None else clock(self.arrival_s),
            "Window": windows_in_words(self.windows),
            "Wait": duration(self.stop.wait_s) if self.stop.wait_s >= WAIT_WORTH_A_MENTION_S else "",
            "To spare": duration(slack)
            if (slack := self.stop.slack_s) is not None and slack < TIGHT_S
            else "",
            leave: "" if self.departure_s is None else clock(self.departure_s),
        }
        return [(term, value) for term, value in facts.items() if value]

    @property
    def load_facts(self) -> list[tuple[str, str]]:
        """Its loads for people, as pairs such as ("Unload", "300 kg")."""
        facts = {"Unload": self.unloaded, "Load": self.loaded, "On board": self.on_board}
        return [
            (term, amounts_in_words(amounts, self.plain_unit)) for term, amounts in facts.items() if amounts
        ]

    @property
    def note(self) -> str:
        """All that the driver is told here: broken rules, the roads on the way, and how to stop."""
        if self.kind == "break":
            return self.remark
        stop, sentences = self.stop, [f"{BROKEN} {message}" for message in self.broken]
        if stop.status != "planned":
            sentences.append(f"{status_in_words(stop)}.")
        elif stop.may_be_late and stop.is_late:
            sentences.append(
                f"{time_span(stop.expected_start_s - (stop.windows[-1][1] or 0))} late, as agreed."
            )
        if stop.leg.ferry:
            sentences.append("Take the ferry on the way here.")
        if stop.leg.cautions:
            sentences += ["On the way here:", *stop.leg.cautions]
        if self.remark:
            sentences.append(self.remark)
        if self.kind == "return":
            return " ".join(sentences)
        if stop.next_lap:
            sentences.append("Deliver goods picked up on the previous lap.")
        sentences += stop.kerb.cautions
        if stop.kerb.kept_out_by:
            sentences.append(
                f"Walk of {distance(stop.kerb.snap_m)} from the road, as {stop.kerb.kept_out_by}."
            )
        elif stop.kerb.snap_m >= WALK_WORTH_A_NOTE_M and self.kind == "site":
            sentences.append(f"Walk of {distance(stop.kerb.snap_m)} from the road.")
        if stop.turn_around:
            sentences.append("Turn around here.")
        return " ".join(sentences)

    @cached_property
    def _loaded_and_unloaded(self) -> tuple[Amounts, Amounts]:
        """What is loaded, and what is unloaded."""
        stop = self.stop
        is_return = stop.kind == "warehouse" and stop.to_unload and stop.site.role == "pickup"
        if stop.kind == "base" or stop.status == "failed" or is_return:
            return stop.loaded if stop.to_load else {}, stop.unloaded if stop.to_unload else {}
        given = {} if stop.portion else stop.site.amounts
        # A list may leave a load blank, and the driver must still know how much to move.
        changes = {
            u: round(abs(level - self.carried_here.get(u, 0)), 6) for u, level in stop.on_board.items()
        }
        moved = {unit: change for unit, change in changes.items() if change or unit in given}
        moved |= {unit: load for unit, load in given.items() if unit not in moved}
        return ({}, moved) if stop.site.role == "delivery" else (moved, {})


class LoadLine(NamedTuple):
    """One consignment in the list of what a driver loads or unloads at a stop."""

    # Of the stop that the goods are for, or came from.
    number: int | None
    site: Site
    amounts: str
    part: str


def itinerary(route: Route) -> list[ItineraryEntry]:
    """The entries of a route, in driving order.

    The start is number 0, and is there only if the route starts at a base. The sites count from 1, and the
    return takes the next number. Reloads and breaks have no number.
    """
    entries: list[ItineraryEntry] = []
    number, total_m, aboard, unit = 0, 0, dict[str, float](), plain_unit(route)
    sets_out_s = route.all_stops[0].activities[0].start_s
    for index, stop in enumerate(route.all_stops, -1 if route.start else 0):
        last = entries[-1] if entries else None
        entries += [_break_entry(route, pause, last, stop) for pause in stop.activities_of(Break)]
        kind, remark = _kind_and_remark(route, index)
        number += kind in ("site", "return")
        total_m += stop.leg.metres
        blamed = None if kind == "return" else index
        entries.append(
            ItineraryEntry(
                route_id=route.id,
                kind=kind,
                number=None if kind == "reload" else number,
                stop=stop,
                total_m=total_m,
                total_s=stop.reached_s - sets_out_s,
                remark=remark,
                carried_here=aboard,
                plain_unit=unit,
                broken=tuple(each.message for each in route.violations if each.stop == blamed),
            )
        )
        aboard = dict(stop.on_board)
    return entries


def site_entries(route: Route) -> list[ItineraryEntry]:
    """The itinerary's entries for the lists' sites, in driving order."""
    return [entry for entry in itinerary(route) if entry.kind == "site"]


def drives_to_its_end(route: Route) -> bool:
    """Whether a leg follows the last stop, so that the return is worth a line of its own."""
    return route.end.kind == "base" or route.truck.returns


def status_in_words(stop: Stop) -> str:
    """What has happened at a stop, such as "Failed at 08:25: closed"; empty if it lies ahead."""
    if not (report := stop.report):
        return {"planned": "", "done": "Taken as done", "failed": "Failed, for want of its goods"}[
            stop.status
        ]
    reason = report.note and f": {report.note.rstrip('.')}"
    return f"{report.status.capitalize()} at {clock(report.time_s)}{reason}"


def truck_title(route: Route) -> str:
    """A route's heading, such as "Truck 2 · Box van"."""
    return f"Truck {route.id}{f' · {route.truck.name}' if route.truck.name else ''}"


def breaks_in_words(route: Route) -> str:
    """When a route's breaks are, such as "09:10 to 09:25 and 12:00 to 12:30"; empty if it has none."""
    spans = [window(pause.start_s, pause.start_s + pause.length_s) for pause in route.breaks]
    return listed(spans) if spans else ""


def windows_in_words(windows: Sequence[Window]) -> str:
    """Windows for people, such as "08:00 to 11:30 or from 14:00"."""
    return " or ".join(window(opens or None, closes) for opens, closes in windows)


def own_columns(extras: Mapping[str, str]) -> list[str]:
    """A line "header: value" for each filled column that is carried through, such as a phone number."""
    return [f"{header}: {value}" for header, value in extras.items() if value]


def lines_to_load(route: Route, entries: Sequence[ItineraryEntry], index: int) -> list[LoadLine]:
    """What to load at `entries[index]`, of the route's itinerary, for other stops.

    The last to be delivered comes first, so that it goes to the front of the truck. In a plan without a
    fleet, an ordinary site has no lines: only a warehouse or base has.
    """
    stop = entries[index].stop
    # Without a fleet, an ordinary pickup hands over all it has, and any list of orders would be a guess.
    if stop.kind == "site" and not route.truck.name:
        return []
    lines = _load_lines([each for each in stop.to_load if each.site != stop.site], entries[index + 1 :])
    return sorted(lines, key=lambda line: -(line.number or 0))


def lines_to_unload(entries: Sequence[ItineraryEntry], index: int) -> list[LoadLine]:
    """What to unload at `entries[index]`, the last collected first; empty unless at a base or warehouse."""
    stop = entries[index].stop
    return _load_lines(stop.to_unload[::-1], entries[:index][::-1]) if stop.kind != "site" else []


def lines_in_words(lines: Sequence[LoadLine], separator: str = "; ") -> str:
    """Load lines as the text of one cell of a table."""
    details = (", ".join(filter(None, [line.amounts, line.part and f"part {line.part}"])) for line in lines)
    texts = (line.site.site_id + (more and f": {more}") for line, more in zip(lines, details, strict=True))
    return plainly_spaced(separator.join(texts))


def _load_lines(
    consignments: Sequence[Consignment], nearest_first: Sequence[ItineraryEntry]
) -> list[LoadLine]:
    """A line for each consignment, with the number of the first entry in `nearest_first` at its site."""
    if not consignments:
        return []
    numbers = {entry.stop.site: entry.number for entry in reversed(nearest_first)}
    return [
        LoadLine(
            numbers.get(each.site),
            each.site,
            amounts_in_words(each.amounts, each.site.load_unit),
            str(each.portion or ""),
        )
        for each in consignments
    ]


def _kind_and_remark(route: Route, index: int) -> tuple[Literal["start", "site", "reload", "return"], str]:
    """What kind of entry a stop is, and what the driver is told of that. The start's index is -1."""
    if index < 0:
        place = "depot" if route.depot and route.depot.is_depot else "base"
        if route.start and (loading := route.start.service).duration_s:
            return "start", f"Start loading at {clock(loading.start_s)}, and then set out from the {place}."
        return "start", f"Set out from the {place}."
    if index < len(route.stops):
        stop = route.stops[index]
        remark = f"Part {stop.portion} of a load too large for one truck." if stop.portion else ""
        remark = "Take over the goods of the broken-down truck." if stop.is_at_breakdown else remark
        return "reload" if stop.kind == "base" else "site", remark
    if route.end.is_at_breakdown:
        return "return", "The truck has broken down here, and goes no further."
    if not (base := route.end.base):
        return (
            "return",
            "Back at the first stop." if route.truck.returns else "The trip ends at its last stop.",
        )
    back = f"Back at the {'depot' if base.is_depot else 'base'}."
    return "return", "The trip ends here." if route.truck.end else back


def _break_entry(route: Route, pause: Break, last: ItineraryEntry | None, following: Stop) -> ItineraryEntry:
    """The entry of a break, which comes between the entry `last` and the stop `following`.

    It has no drive. It lies at `following` if the truck has arrived there or `last` is None, and else at the
    stop of `last`.
    """
    starts_s, length_s = pause.start_s, pause.duration_s
    has_arrived = following.activities_of(Drive)[-1].end_s <= starts_s
    if last is None or (has_arrived and starts_s != last.departure_s):
        near, where = following, "once you have reached the next stop, before the work there"
    else:
        near, where = last.stop, "before driving on" if starts_s == last.departure_s else "on the way"
    stand_in = Stop(
        site=Site(company="", site_id="", name="Break", lat=near.site.lat, lon=near.site.lon),
        kerb=near.kerb,
        activities=stop_activities(starts_s, Leg.standing(near.kerb), Service(starts_s, starts_s + length_s)),
        kind="base",
        timed=True,
    )
    return ItineraryEntry(
        route_id=route.id,
        kind="break",
        stop=stand_in,
        total_m=last.total_m if last else 0,
        total_s=starts_s - (route.start_s or 0),
        remark=plainly_spaced(f"Take a break of {duration(length_s)} {where}."),
        carried_here={},
    )
