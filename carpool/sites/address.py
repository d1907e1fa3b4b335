"""A row's postal address, and the result of looking it up. `carpool.addresses` does the lookup."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from carpool.errors import Problem
from carpool.model import Located
from carpool.spelling import Option

# Where a match came from: "pin" is the user's own correction, and the others are named after their options.
Source = Literal["pin", "addresses", "roads", "geocoder"]
_LOOK_UP = "have the addresses looked up: " + "".join(
    map(
        str,
        (
            Option("roads", None, "pass an extract of the area with {}, ", "upload an extract of the area "),
            Option("addresses", None, "a list of known addresses with {}, ", "or a list of known addresses "),
            Option("geocoder", None, "or your Nominatim or Photon with {}", "under Files and roads"),
        ),
    )
)


class Address(NamedTuple):
    """A postal address as a row gives it."""

    # The street and number, or the whole address.
    line: str
    postcode: str = ""
    town: str = ""
    # The site's name, which may be that of a shop in the street.
    site_name: str = ""

    @property
    def text(self) -> str:
        """The address in one line."""
        return ", ".join(filter(None, [self.line, f"{self.postcode} {self.town}".strip()]))


class Candidate(NamedTuple):
    """A place that an address may mean."""

    label: str
    lat: float
    lon: float


@dataclass(frozen=True)
class Lookup:
    """The result of looking up one address: its match, or why there is none."""

    # None if the address was not found, or may mean several places.
    match: Candidate | None = None
    located: Located | None = None
    source: Source | None = None
    # Why there is no match, or why it may be wrong, and the way out. Empty for a sure match.
    doubt: str = ""
    # `doubt` as worded for a page, which already shows the address and its candidates.
    gist: str = ""
    # Where else it may be, the likeliest first.
    candidates: tuple[Candidate, ...] = ()


# In a list with coordinates, the header of the column that marks those which are only a guess.
UNCONFIRMED = "unconfirmed"
STILL_A_GUESS = (
    "its coordinates are a guess that nobody has confirmed. "
    f"Check them, and clear its cell under {UNCONFIRMED}."
)
ONLY_ADDRESSES = f"it has addresses but no coordinates. Add columns headed lat and lon, or {_LOOK_UP}."
NO_PLACE_TO_LOOK = f"it is an address, with nowhere to look it up. Give its coordinates, or {_LOOK_UP}."
NOT_LOOKED_UP = Lookup(
    doubt=f"the site has an address but no coordinates. Fill them in, or {_LOOK_UP}.",
    gist="There is nowhere to look it up. Upload an extract or known addresses under Files and roads.",
)


class Gazetteer(Protocol):
    """What `sites` needs of a source of addresses, such as `carpool.addresses.AddressBook`."""

    # The user's choices of columns that apply to the gazetteer's files, and so not to the site lists.
    chosen: Mapping[str, str]

    def __bool__(self) -> bool:
        """Whether it has any source to search."""

    def look_up(self, addresses: Sequence[Address]) -> list[Lookup]:
        """Finds each address, in order. Raises CarpoolError if a source cannot be read or reached."""

    @property
    def warnings(self) -> Sequence[Problem]:
        """The warnings about the sources that have been read so far."""
