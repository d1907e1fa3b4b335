"""The sites and settings in the solver's terms."""

import math
from functools import cached_property

import numpy as np

from carpool.errors import InputError, NoPlanError, Problem
from carpool.formatting import clock
from carpool.planning.problem import goods, loads
from carpool.planning.problem.groups import groups_of, without_lone_sites
from carpool.planning.problem.timetable import Timetable
from carpool.planning.settings import SEARCHES, Settings, approximation_refusal
from carpool.roads import Travel
from carpool.sites import SiteList
from carpool.solver import Cycle, Instance, Rules
from carpool.spelling import Option


class Commission:
    """Refuses what it can before any roads are read. The depot, if any, is the place after the sites."""

    def __init__(self, sites: SiteList, settings: Settings) -> None:
        self.sites, self.settings = sites, settings
        self.timetable = Timetable(sites, settings)
        self.precedences = goods.precedences(sites)
        required = groups_of(sites, settings.keep_together or "company")
        self.groups = required if settings.depot is not None else without_lone_sites(sites, required)
        # Lone sites that were joined to others, which no rule asks for: the solver's proofs assume it.
        lone = {group[0] for group in required if len(group) == 1}
        self.joined = lone.difference(group[0] for group in self.groups if len(group) == 1)
        self.flows = loads.flows(sites, settings)
        if self.timetable.has_windows:
            self._check_windows()

    @cached_property
    def load_changes(self) -> list[float]:
        changes = [0.0] * len(self.sites)
        for pickup, delivery, load in self.flows or ():
            changes[pickup] += load
            changes[delivery] -= load
        return changes

    def drives(self, cycle: Cycle) -> list[tuple[int, int]]:
        places = cycle if self.settings.depot is None else [len(self.sites), *cycle]
        return list(zip(places, places[1:] + places[:1], strict=True))

    def instance(self, travel: Travel) -> Instance:
        precedences = self.precedences[:0] if self.settings.repeating else self.precedences
        rules = self._rules(travel) if self.settings.limits or self.timetable.has_windows else None
        return Instance(travel.costs.astype(np.float64), self.groups, precedences, rules)

    def _rules(self, travel: Travel) -> Rules:
        settings, timetable = self.settings, self.timetable
        depots = int(settings.depot is not None)
        windows = [*zip(timetable.earliest, timetable.latest, strict=True)]
        flows = (self.flows or []) if settings.capacity is not None else []
        return Rules(
            times=travel.seconds.astype(np.float64),
            service=np.array(timetable.service + [0] * depots, np.float64),
            windows=np.array(windows + [(timetable.opens, math.inf)] * depots, np.float64),
            depot=bool(depots),
            flows=np.array([(flow.pickup, flow.delivery) for flow in flows], np.int32).reshape(-1, 2),
            loads=np.array([flow.load for flow in flows], np.float64),
            capacity=float(settings.capacity or math.inf),
            max_duration=float(settings.max_duration_s),
            max_routes=settings.max_trucks,
        )

    def _check_windows(self) -> None:
        no_windows = Option("columns", {"earliest": "", "latest": ""}, on_page="set {}")
        way_out = f"plan without the windows: {no_windows}"
        if self.settings.repeating:
            raise InputError(
                f"{Option('repeating')} cannot be used with time windows, since every lap comes at another "
                f"time. Leave it out, or {way_out}"
            )
        if self.settings.algorithm not in SEARCHES:
            raise InputError(f"{approximation_refusal(self.settings.algorithm, 'time windows')} Or {way_out}")
        opens = self.timetable.opens
        if closed := [
            Problem(
                f"No plan is possible: {site.label} must be reached by {clock(latest)}, and "
                f"{Option('start')} is {clock(opens)}. Start earlier, or widen its window.",
                site.file,
                site.row,
            )
            for site, latest in zip(self.sites, self.timetable.latest, strict=True)
            if latest < opens
        ]:
            raise NoPlanError(closed)
