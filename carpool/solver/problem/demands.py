"""The times and loads that places ask of a truck. Arrays have an entry for each row of the matrices."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from carpool.solver.problem.matrices import Matrices, submatrices

Numbers = NDArray[np.float64]
Rows = NDArray[np.int64]
NO_GOODS = -1
MOST_CLASSES, MOST_PERIODS = 10, 1024


@dataclass(frozen=True, eq=False, kw_only=True)
class Traffic:
    """Speeds that change with the time of day (Ichoua, Gendreau and Potvin, 2003).

    A travel time is then the time at speed 1, and a leg is driven at the speed in force at each moment. So
    leaving later never arrives sooner. A break on a leg is added to it, and does not change its speeds.
    """

    # The moments at which speeds change, in order.
    changes: Numbers
    # By class of leg, and by period: before the first change, between two, and after the last.
    speeds: Numbers
    # Shaped like the travel times.
    classes: Matrices
    # Windows and shifts must hold even if every drive is longer by this fraction.
    margin: float = 0.0
    # Whether times are whole seconds, as on a real day. Drives are then rounded up, and a trip's start is
    # chosen among a few. Otherwise a finished plan's starts are exactly the best.
    whole_seconds: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Timing:
    """An instance's travel times, service and setup times, time windows and release times."""

    # Shaped like the weights.
    times: Matrices
    service: Numbers
    # By row and window: the earliest and latest start of service, in order. The last is repeated to fill up.
    windows: Numbers
    # Spent before the service, unless the truck's last stop had the same door.
    setup: Numbers
    doors: Rows
    # A site's goods cannot be loaded at their store before this.
    release: Numbers
    # A service that starts after it is due costs so much for each unit of time. Its last window is then open.
    due: Numbers
    late_cost: Numbers
    traffic: Traffic | None = None

    @classmethod
    def of(cls, times: Matrices, traffic: Traffic | None = None, **given: NDArray | None) -> "Timing":
        """A Timing with these travel times, and no service, window, setup or release but those given."""
        rows = times.shape[-1]
        none = np.zeros(rows)
        defaults = {
            "service": none,
            "windows": np.tile([0, np.inf], (rows, 1, 1)),
            "setup": none,
            "doors": np.arange(rows),
            "release": none,
            "due": np.full(rows, np.inf),
            "late_cost": none,
        }
        defaults |= {name: v for name, v in given.items() if v is not None}
        return cls(times=times, traffic=traffic, **defaults)

    @cached_property
    def quickest(self) -> Numbers:
        """The travel times at the best hour, which no drive beats."""
        if not self.traffic:
            return np.asarray(self.times)
        return np.asarray(self.times) / self.traffic.speeds.max(axis=1)[np.asarray(self.traffic.classes)]

    @property
    def binding(self) -> bool:
        """Whether any window or release time can make a truck wait, or arrive too late."""
        closes = np.isfinite(self.windows[:, 0, 1]).any() or np.isfinite(self.due).any()
        return bool(self.windows[:, 0, 0].any() or closes or self.release.any())

    def of_rows(self, rows: Rows, times: Matrices) -> "Timing":
        """The timing of these rows alone. `times` are the travel times among them."""
        by_row = {
            name: getattr(self, name)[rows]
            for name in ("service", "windows", "setup", "doors", "release", "due", "late_cost")
        }
        traffic = self.traffic and replace(self.traffic, classes=submatrices(self.traffic.classes, rows))
        return Timing(times=times, traffic=traffic, **by_row)


@dataclass(frozen=True, eq=False, kw_only=True)
class Cargo:
    """An instance's loads: how much rides from site to site, or between a site and a store.

    A store is any row beyond the sites that has goods, such as a warehouse or a depot. A stop there is a
    call, and a truck may make as many as it likes. What it delivers is loaded at its last call before, and
    what it collects is unloaded at its next. Its own start and end count as calls.
    """

    # Rows (pickup, delivery), each among the precedences, and by unit the load that rides between the two.
    flows: NDArray[np.int32]
    flow_loads: Numbers
    # Which goods a store holds, or a site gets from a store or hands in for one; else NO_GOODS.
    goods: Rows
    collected: NDArray[np.bool_]
    # By row and unit, for the sites that have goods.
    loads: Numbers

    @classmethod
    def of(cls, rows: int, units: int, **given: NDArray) -> "Cargo":
        """A Cargo for so many rows and units of load, with no flows or goods but those given."""
        defaults: dict[str, NDArray] = {
            "flows": np.empty((0, 2), np.int32),
            "flow_loads": np.empty((0, units)),
            "goods": np.full(rows, NO_GOODS),
            "collected": np.zeros(rows, bool),
            "loads": np.zeros((rows, units)),
        }
        return cls(**defaults | given)

    @property
    def units(self) -> int:
        """The number of load dimensions, such as kilograms and pallets."""
        return self.loads.shape[1]

    def of_rows(self, rows: Rows, renumbered: NDArray[np.int32]) -> "Cargo":
        """The cargo of these rows alone. `renumbered` has each old row's new number, or -1."""
        flows = renumbered[self.flows]
        kept = (flows >= 0).all(axis=1)
        by_row = {name: getattr(self, name)[rows] for name in ("goods", "collected", "loads")}
        return replace(self, flows=flows[kept], flow_loads=self.flow_loads[kept], **by_row)
