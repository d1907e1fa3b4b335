import math

import pytest

from carpool import InputError, solve

LINE = [[abs(a - b) for b in range(5)] for a in range(5)]


@pytest.mark.parametrize(
    ("weights", "groups", "options", "message"),
    [
        ([[0, 1], [1]], [[0, 1]], {}, "square table"),
        ([["0", "1"], ["1", "0"]], [[0, 1]], {}, "square table"),
        ([[0, None], [1, 0]], [[0, 1]], {}, "square table"),
        ([[0, -1], [1, 0]], [[0, 1]], {}, r"weights\[0\]\[1\] is -1"),
        ([[0, 1], [math.nan, 0]], [[0, 1]], {}, r"weights\[1\]\[0\] is nan"),
        (LINE, [], {}, "list of lists"),
        (LINE, [0, 1], {}, "list of lists"),
        (LINE, [[0, 5]], {}, "numbered 0 to 4"),
        (LINE, [[0, 1.5]], {}, "has 1.5"),
        (LINE, [[0]], {}, "fewer than two"),
        (LINE, [[0, 1], [1, 2]], {}, "Site 1 is in groups 2 times"),
        (LINE, [[0, 1]], {"shipments": [{"pickup": 0, "delivery": 4}]}, 'needs a "delivery"'),
        (LINE, [[0, 1]], {"shipments": [[0, 1]]}, "must be a list such as"),
        (LINE, [[0, 1]], {"shipments": [{"pickup": 0, "delivery": 0}]}, "form a loop"),
        (LINE, [[0, 1]], {"algorithm": "best"}, "no algorithm 'best'"),
        (LINE, [[0, 1]], {"time_limit": math.nan}, "time limit is nan"),
    ],
)
def test_bad_input_is_named(weights, groups, options, message):
    with pytest.raises(InputError, match=message):
        solve(weights, groups, **options)


def test_sites_in_no_group_are_not_visited():
    solution = solve(LINE, [[4, 1]])
    assert (sorted(solution.cycles[0]), solution.cost) == ([1, 4], 6)


def test_a_chain_of_shipments_keeps_its_order_and_joins_its_groups():
    chain = [{"pickup": a, "delivery": b} for a, b in [(4, 0), (0, 3), (3, 1)]]
    assert solve(LINE, [[0, 1], [3, 4]], shipments=chain).cycles == [[4, 0, 3, 1]]
