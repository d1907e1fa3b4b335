"""What a truck does in the course of its route, each thing with its start and end.

Times are whole seconds after midnight, and may pass 24 hours.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from carpool.model.order import Consignment
from carpool.model.roads import Leg


@dataclass(frozen=True)
class Activity:
    """A stretch of a route's timeline. Each starts when the one before it ends."""

    start_s: int
    end_s: int

    @property
    def duration_s(self) -> int:
        return self.end_s - self.start_s


@dataclass(frozen=True)
class Drive(Activity):
    """Driving along a leg. A break on the way parts the leg into two drives."""

    leg: Leg


@dataclass(frozen=True)
class Setup(Activity):
    """Parking and signing, which consecutive stops at one door share."""


@dataclass(frozen=True)
class Wait(Activity):
    """Standing idle until a window opens, the break may start, or the truck is sent on."""


@dataclass(frozen=True)
class Break(Activity):
    """A break for the driver: the truck's own, or one that only the law on drivers' hours asks for."""

    for_law: bool = False


@dataclass(frozen=True)
class Service(Activity):
    """The work at a stop, which must start within one of the site's windows."""


@dataclass(frozen=True)
class Unload(Activity):
    """Goods leave the truck, as the service starts. The time that this takes is the service's."""

    consignments: tuple[Consignment, ...]


@dataclass(frozen=True)
class Load(Activity):
    """Goods come on board, as the service ends. The time that this takes is the service's."""

    consignments: tuple[Consignment, ...]


def stop_activities(
    leaves_s: int,
    leg: Leg,
    service: Service,
    *,
    idle_s: int = 0,
    setup_s: int = 0,
    breaks: Sequence[Break] = (),
    unload: tuple[Consignment, ...] = (),
    load: tuple[Consignment, ...] = (),
) -> tuple[Activity, ...]:
    """The timeline from leaving the previous stop, at `leaves_s`, to leaving this one.

    The service and the breaks keep their given times, and the drive, setup and waits are fitted around them.
    There is always a drive and a service, though they may take no time. The truck first stands for `idle_s`.
    """
    return (
        *([Wait(leaves_s, leaves_s + idle_s)] if idle_s else ()),
        *_approach(leaves_s + idle_s, leg, setup_s, breaks, service.start_s),
        *([Unload(service.start_s, service.start_s, unload)] if unload else ()),
        service,
        *([Load(service.end_s, service.end_s, load)] if load else ()),
    )


def _approach(now: int, leg: Leg, setup_s: int, breaks: Sequence[Break], until_s: int) -> Iterator[Activity]:
    """The activities from `now` until the service starts at `until_s`: drive, setup, breaks and waits.

    The drive and the setup come as early as the breaks allow. Waits fill the time that is left.
    """
    drive_s, has_driven = leg.seconds, False
    for index, pause in enumerate(breaks):
        if pause.start_s > now and (drive_s or not has_driven):
            driven, has_driven = min(drive_s, pause.start_s - now), True
            yield Drive(now, now + driven, leg)
            now, drive_s = now + driven, drive_s - driven
        # The driver parks before a break only if there is no time for it afterwards.
        free_s = until_s - pause.start_s - sum(each.duration_s for each in breaks[index:])
        if drive_s + setup_s > free_s and (parked := min(setup_s, pause.start_s - now)) > 0:
            yield Setup(now, now + parked)
            now, setup_s = now + parked, setup_s - parked
        if pause.start_s > now:
            yield Wait(now, pause.start_s)
        yield pause
        now = pause.end_s
    if drive_s or not has_driven:
        yield Drive(now, now := now + drive_s, leg)
    if setup_s:
        yield Setup(now, now := now + setup_s)
    if until_s > now:
        yield Wait(now, until_s)
