"""A draft's addresses as the check page lists them, the doubtful first, and the pins that its form sets."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from urllib.parse import quote, unquote

from starlette.datastructures import FormData

from carpool.addresses import pin_key
from carpool.errors import Problem
from carpool.sites import SiteList
from carpool.sites.address import Address, Candidate, Lookup
from carpool.sites.cells.pairs import parse_place
from carpool.sites.table import UnreadableError
from carpool.spelling import marked
from carpool.web.forms import text
from carpool.web.storage.drafts import Draft
from carpool.web.storage.pins import RememberedPins
from carpool.web.values import Pin, Refused

# Per group of addresses. More appear as these are settled: a browser slows down over so many fields.
MOST_SHOWN = 300
# The fields of an address: its place as typed or dragged, the candidate chosen, and the place as shown.
_AT, _PICK, _WAS = "at:", "pick:", "was:"


@dataclass
class AddressItem:
    """One address of a draft, with what looking it up gave and the rows that have it."""

    address: Address
    lookup: Lookup
    # The file and row of each site that has the address.
    rows: list[tuple[str, int]] = field(default_factory=list)

    @property
    def key(self) -> str:
        """The address's part of its fields' names, percent-encoded."""
        return quote(pin_key(self.address), safe="")

    @property
    def state(self) -> str:
        """How the address was placed: "missing", "pinned", "doubtful" or "found"."""
        if self.lookup.match is None:
            return "missing"
        return "pinned" if self.lookup.source == "pin" else "doubtful" if self.lookup.doubt else "found"

    @property
    def choices(self) -> list[Candidate]:
        """The places to choose from, the best match first; none unless the lookup is in doubt."""
        return [*filter(None, [self.lookup.match]), *self.lookup.candidates] if self.lookup.doubt else []


class AddressList:
    """The distinct addresses of some sites, in the order of their rows."""

    def __init__(self, sites: SiteList) -> None:
        items: dict[str, AddressItem] = {}
        self._doubts: dict[tuple[str | None, int | None], list[str]] = {}
        for table in sites.placed:
            for row, address, lookup in sorted(table.lookups(), key=lambda each: each[0]):
                items.setdefault(pin_key(address), AddressItem(address, lookup)).rows.append(
                    (table.file, row)
                )
                self._doubts.setdefault((table.file, row), []).extend(filter(None, [lookup.doubt]))
        self.items = list(items.values())

    def having(self, *states: str) -> list[AddressItem]:
        """The addresses in these states. Those with no place come first, then those placed only by street."""
        items = [item for item in self.items if item.state in states]
        return sorted(items, key=lambda item: (item.state != "missing", item.lookup.located != "street"))

    def others(self, problems: tuple[Problem, ...]) -> list[Problem]:
        """The given problems or warnings, without those that this list shows as an address's doubt."""
        return [
            problem
            for problem in problems
            if not any(
                doubt in marked(problem.message)
                for doubt in self._doubts.get((problem.file, problem.row), ())
            )
        ]


def with_pins(draft: Draft, form: FormData, remembered: RememberedPins) -> Draft:
    """Saves in `remembered` the pins that the form sets or clears, and returns the draft.

    The draft loses any pins of its own for those addresses. Raises Refused for a place that cannot be read,
    but only after the other pins are saved.
    """
    changes: dict[str, Pin | None] = {}
    faults = []
    for key, typed in _changed_places(form):
        try:
            changes[key] = parse_place(typed) if typed else None
        except UnreadableError:
            faults.append(f"{typed[:60]!r} is no place for {key[:80]!r}. Write it as -29.9533, -71.3395.")
    if changes:
        remembered.change(changes)
    if faults:
        raise Refused(422, *faults)
    pins = {key: pin for key, pin in draft.inputs.pins.items() if key not in changes}
    return replace(draft, inputs=replace(draft.inputs, pins=pins))


def _changed_places(form: FormData) -> Iterator[tuple[str, str]]:
    """The pin key and the new place of each address that the form moves. An empty place clears its pin."""
    for key in (name.removeprefix(_AT) for name in form if name.startswith(_AT)):
        typed = text(form, _AT + key) or text(form, _PICK + key)
        if typed != text(form, _WAS + key):
            yield unquote(key), typed
