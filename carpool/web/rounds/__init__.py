"""Rounds: companies send their own lists through private links, and get their statements there."""

from carpool.web.rounds import coordinator_api, coordinator_pages, guest_api, guest_pages, plan_links_page
from carpool.web.rounds.store import RoundStore

# Each has a `router`.
MODULES = (coordinator_api, coordinator_pages, plan_links_page, guest_api, guest_pages)

__all__ = ["MODULES", "RoundStore"]
