"""Reads the tables that are too large for the state, which holds only their addresses.

Handing the arrays themselves from function to function would take a third of the search's time.
"""

import ctypes
from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import intrinsic, overload

from carpool.solver.compiled import step
from carpool.solver.search.state import State, Vehicle, Visit


def _reader(plain: Any, compiled: Any) -> Callable[[int, int], Any]:
    """A function that gives an item of the array at an address, in plain Python and in compiled code."""

    def item_at(address: int, index: int) -> Any:
        return plain.from_address(int(address + index * ctypes.sizeof(plain))).value

    @intrinsic
    def load(_: Any, address: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            first = builder.inttoptr(arguments[0], context.get_value_type(compiled).as_pointer())
            return builder.load(builder.gep(first, arguments[1:]))

        return compiled(types.int64, types.int64), emit

    call: Any = load
    overload(item_at)(lambda address, index: lambda address, index: call(address, index))
    return item_at


_real_at, _whole_at = _reader(ctypes.c_double, types.float64), _reader(ctypes.c_int64, types.int64)


@step
def leg(truck: Vehicle, origin: int, destination: int) -> float:
    """A route without a base starts or ends at no place, which is no way from anywhere."""
    return _real_at(truck.weights, origin * truck.rows + destination) if (origin | destination) >= 0 else 0.0


@step
def leg_into(truck: Vehicle, origin: int, destination: int) -> float:
    """The same, for many origins: on two-way weights it reads along a row, which is quicker."""
    return leg(truck, destination, origin) if truck.symmetric else leg(truck, origin, destination)


@step
def drive(truck: Vehicle, origin: Visit, destination: Visit) -> float:
    time = destination.setup if origin.door != destination.door else 0.0
    if (origin.origin | destination.place) >= 0:
        time += _real_at(truck.times, origin.origin * truck.rows + destination.place)
    return time


@step
def barred(truck: Vehicle, place: int) -> bool:
    return _whole_at(truck.barred, place) != 0


@step
def near(state: State, site: int, rank: int) -> int:
    """The site's nearest other site for rank 0, and so on below `state.width`."""
    return _whole_at(state.near, site * state.width + rank)


@step
def listed(state: State, index: int) -> int:
    """From the groups' members, the sites' earlier and later sites, and the goods' stores, end to end."""
    return _whole_at(state.lists, index)
