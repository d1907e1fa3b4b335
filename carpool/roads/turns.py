"""Which edge may follow which."""

import numpy as np

from carpool.roads.network import Flags, Integers, Turns, ranges


def build_turns(tail: Integers, is_open: Flags, is_local: Flags, behind_gate: Flags) -> Turns:
    """Every move from one open edge to the next; back along the same link only at a dead end."""
    edges = np.flatnonzero(is_open)
    by_tail = edges[np.argsort(tail[edges], kind="stable")]
    heads = tail[edges ^ 1]
    first_exit = np.searchsorted(tail[by_tail], heads)
    exits = np.searchsorted(tail[by_tail], heads, side="right") - first_exit
    sources, targets = np.repeat(edges, exits), by_tail[ranges(first_exit, exits)]

    turns_back = targets == sources ^ 1
    allowed = ~turns_back | np.repeat(exits == 1, exits)
    enters_local = ~is_local[sources] & (is_local[targets] | behind_gate[targets])
    return Turns(
        edge_of=np.arange(len(tail)),
        starts=np.searchsorted(sources[allowed], np.arange(len(tail) + 1)),
        targets=targets[allowed].astype(np.int32),
        enters_local=enters_local[allowed],
    )
