"""A plan's time limit, and how it is shared among its searches."""

import math

from carpool.algorithms import USUAL_TIME_LIMIT
from carpool.planning.problem.data import ProblemData
from carpool.solver import Solution, default_time_limit

# Of the whole limit: for the drives alone; and for the coalitions, usually and at most.
ALONE_SHARE, COALITIONS_SHARE, MOST_COALITIONS_SHARE = 0.27, 0.07, 0.35
# With less than this part of the time to settle, the drives alone get as much as the shared plan, which
# starts from them. Far from settled, the search with less time would otherwise decide the saving.
HURRIED, HURRIED_ALONE_SHARE = 0.15, 0.5
# Of the whole limit too: for evening out the days, and for finding what the companies' terms cost.
BALANCE_SHARE, TERMS_SHARE = 0.3, 0.1
# All coalitions of so few companies are quick enough to plan unasked. Of more, the likely leavers are.
ALWAYS_COMPARED = 4
UNDER_WAY_SHARE = 0.15


def time_limit_of(data: ProblemData) -> float:
    """The seconds for all searching: those that the user gave, or else what the day's size calls for."""
    return data.settings.time_limit or default_time_limit(data.instance, _shared_share(data))


def seconds_under_way(data: ProblemData) -> float:
    """The seconds for replanning a day that is under way. Drivers are waiting, and little is to change."""
    return max(UNDER_WAY_SHARE * time_limit_of(data), min(time_limit_of(data), 1.0))


def seconds_to_settle(data: ProblemData, shared: Solution) -> int | None:
    """The time limit, in round figures, with which the search would settle; None if it has had about that."""
    from carpool.solver import settling_seconds

    needed = settling_seconds(data.instance) / _shared_share(data)
    if not shared.cut_short or needed < 1.1 * time_limit_of(data):
        return None
    step = 5 if needed < 60 else 30
    return math.ceil(needed / step) * step


def is_hurried(data: ProblemData) -> bool:
    """Whether the limit is a small part of what the search needs to settle."""
    from carpool.solver import settling_seconds

    return time_limit_of(data) < HURRIED * settling_seconds(data.instance)


def search_share(data: ProblemData) -> float:
    """The share of the limit after which the drives alone and the shared plan have been searched."""
    has_terms = any(site.own_truck or site.never_with for site in data.day.sites)
    later = BALANCE_SHARE * (data.settings.balance is not None) + TERMS_SHARE * has_terms
    if len(data.company_nodes) > ALWAYS_COMPARED and data.day.fleet and not later:
        from carpool.solver import settling_seconds

        # A small day settles early, and its many coalitions have the better use for the time.
        spare = (
            1
            - ALONE_SHARE
            - 1.5 * settling_seconds(data.instance) / (data.settings.time_limit or USUAL_TIME_LIMIT)
        )
        return 1 - min(max(spare, COALITIONS_SHARE), MOST_COALITIONS_SHARE)
    return 1 - later - COALITIONS_SHARE * (len(data.company_nodes) > 2)


def _shared_share(data: ProblemData) -> float:
    return search_share(data) - ALONE_SHARE * (len(data.company_nodes) > 1)
