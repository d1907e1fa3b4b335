"""Finds the position of each row of a table: from its geometry, its coordinates, or else its address."""

import math
from contextlib import suppress
from statistics import median

from carpool.sites.address import (
    NOT_LOOKED_UP,
    STILL_A_GUESS,
    UNCONFIRMED,
    Address,
    Candidate,
    Gazetteer,
    Lookup,
)
from carpool.sites.cells.angles import parse_degrees, parse_grid_number, read_angle, read_grid_number
from carpool.sites.cells.pairs import Pair, read_pair
from carpool.sites.cells.projection import projection
from carpool.sites.columns.address_columns import AddressColumns
from carpool.sites.columns.assignment import PAIR_FIELDS, ColumnMap
from carpool.sites.columns.headers import counts_south_or_west, hemisphere_of_o, read_header
from carpool.sites.placed import PlacedRow, Placement
from carpool.sites.rows.cell_reader import body_rows
from carpool.sites.schema.site_schema import SITE_COLUMNS
from carpool.sites.table import BLANK, Position, RawRow, RawTable, UnreadableError
from carpool.spelling import Option, passing
from carpool.typed_text import LONGEST

SURVEYED_ROWS = 200
SAME_PLACE_DEGREES = 1e-6
# Past any northing in metres or feet that goes with so large an easting.
LARGEST_GRID_VALUE = 21_000_000


class Locator:
    """Reads the position of each row of a table, from its geometry or its coordinate columns.

    Whether the numbers are degrees or grid coordinates is decided once, for the whole table. Raises
    UnreadableError if the coordinate columns cannot be read at all.
    """

    def __init__(self, table: RawTable, columns: ColumnMap, crs: str | None, prefix: str = "") -> None:
        """Checks the table's coordinates.

        With a prefix such as "end_", it reads those fields, never a geometry.
        """
        self.notes: list[str] = []
        self._prefix, self._chosen = prefix, columns.coordinates_chosen or bool(prefix)
        self._fields = {
            field: columns.fields[prefix + field]
            for field in ("lat", "lon", *PAIR_FIELDS)
            if prefix + field in columns.fields
        }
        self._pair_field = next((field for field in PAIR_FIELDS if field in self._fields), None)
        self._headers = {field: table.typed[index].strip() for field, index in self._fields.items()}
        self._o_means = hemisphere_of_o(table.typed)
        self._negative = {
            axis
            for axis in ("lat", "lon")
            if counts_south_or_west(self._headers.get(axis, ""), self._o_means)
        }
        self._projection = projection(crs) if crs else None
        if not table.has_geometry or self._chosen:
            self._check_columns(table)
        elif self._projection and not self._projection.in_degrees:
            self._projection = None

    def is_blank(self, row: RawRow) -> bool:
        """Whether a row has neither a geometry nor any coordinate."""
        has_geometry = row.position is not None and not self._chosen
        return not has_geometry and all(row.cells[n].strip() in BLANK for n in self._fields.values())

    def locate(self, row: RawRow) -> Position:
        """A row's position in WGS84. Raises UnreadableError with each of the row's faults as an argument."""
        if row.position is not None and not self._chosen:
            return _require_plausible(row.position)
        pair = self._texts(row)
        system = projection(f"EPSG:{pair.srid}") if pair.srid else self._projection
        on_grid = system is not None and not system.in_degrees
        order = pair.order or ("lon_lat" if on_grid and self._pair_field == "pair" else self._pair_field)
        texts = (pair.second, pair.first) if order == "lon_lat" else (pair.first, pair.second)
        values, faults = [], []
        for axis, text in zip(("lat", "lon"), texts, strict=True):
            try:
                values.append(self._value(text, axis, on_grid))
            except UnreadableError as error:
                faults.append(str(error))
        if faults:
            raise UnreadableError(*faults)
        y, x = values
        if not on_grid or x == y == 0:
            _require_plausible(Position(y, x))
        return _require_plausible(system.position(x, y)) if system else Position(y, x)

    def _value(self, text: str, axis: str, on_grid: bool) -> float:
        """The number of one coordinate: signed degrees or, `on_grid`, a northing or easting."""
        if on_grid:
            return parse_grid_number(text, "northing" if axis == "lat" else "easting")
        angle = parse_degrees(text, "latitude" if axis == "lat" else "longitude", self._o_means)
        return -abs(angle.value) if axis in self._negative and not angle.hemisphere else angle.value

    def _texts(self, row: RawRow) -> Pair:
        """The text of a row's two coordinates. Raises UnreadableError if it has none."""
        if self._pair_field and (text := row.cells[self._fields[self._pair_field]].strip()):
            if pair := read_pair(text):
                return pair
            raise UnreadableError(
                f"there are no clear coordinates in {text[:LONGEST]!r}. Write them as -29.9533, -71.3395."
            )
        lat, lon = (row.cells[self._fields[f]].strip() if f in self._fields else "" for f in ("lat", "lon"))
        if not lat and not lon:
            raise UnreadableError("the site has no coordinates. Fill them in.")
        return Pair(lat, lon, "lat_lon")

    def _check_columns(self, table: RawTable) -> None:
        """Checks the first rows for what is wrong with a whole column, which skipping rows would not mend.

        It raises UnreadableError or adds to `notes`. If the numbers are degrees, it drops a projected `crs`.
        """
        surveyed = []
        for row in table.rows:
            try:
                pair = self._texts(row)
            except UnreadableError:
                continue
            first, second = _size(pair.first), _size(pair.second)
            if first and second and not pair.srid:
                surveyed.append((pair, first, second))
            if len(surveyed) == SURVEYED_ROWS:
                break
        if not surveyed:
            return
        pairs, firsts, seconds = zip(*surveyed, strict=True)
        sizes = median(firsts), median(seconds)
        if max(sizes) > 1000 and min(sizes) > 180:
            if self._projection is None or self._projection.in_degrees:
                raise UnreadableError(_not_degrees_message(pairs[0], min(sizes)))
            return
        if self._projection and not self._projection.in_degrees:
            self.notes.append(
                f"its coordinates are degrees, so {Option('crs', self._projection.code)} is not applied."
            )
            self._projection = None
        if self._pair_field == "pair":
            if any(pair.order is None for pair in pairs):
                self._check_pair_order(table, *sizes)
        elif not self._pair_field:
            self._check_axes(*sizes, several=len(pairs) > 2)

    def _check_pair_order(self, table: RawTable, first: float, second: float) -> None:
        """Warns that pairs are read latitude first, or raises UnreadableError if that looks wrong.

        `first` and `second` are the median absolute values of the two numbers. There is no warning if the
        second is too large for a latitude.
        """
        header = self._headers["pair"]
        way_out = f"If longitude comes first, {passing('columns', {self._prefix + 'lon_lat': header})}"
        # Programs write [longitude, latitude]; people do not.
        if first > 90 or any(row.cells[self._fields["pair"]].lstrip()[:1] == "[" for row in table.rows):
            raise UnreadableError(
                f"{header!r} may not have latitude first. {way_out}; "
                f"if not, {Option('columns', {self._prefix + 'lat_lon': header})}."
            )
        if second <= 90:
            self.notes.append(f"{header!r} is read as latitude, then longitude. {way_out}.")

    def _check_axes(self, lat_size: float, lon_size: float, several: bool) -> None:
        """Raises UnreadableError if the lat and lon columns look swapped, and warns if x and y may be.

        The sizes are the columns' median absolute values. It raises only with `several`, which says that the
        medians come from more than two rows.
        """
        lat, lon = self._headers["lat"], self._headers["lon"]
        way_out = passing("columns", {f"{self._prefix}lat": lon, f"{self._prefix}lon": lat})
        if several and 180 >= lat_size > 90 >= lon_size:
            raise UnreadableError(f"most of {lat!r} is beyond 90°. If the columns are swapped, {way_out}.")
        if (
            not self._chosen
            and read_header(lat).key in SITE_COLUMNS["lat"].presumed_headers
            and lon_size <= 90
        ):
            self.notes.append(
                f"{lon!r} is read as longitude and {lat!r} as latitude. If it is the reverse, {way_out}."
            )


def _size(text: str) -> float | None:
    """The absolute value of a coordinate, in degrees or on a grid; None if it is no number."""
    angle = read_angle(text)
    value = angle.value if angle else read_grid_number(text)
    return None if value is None else abs(value)


def _not_degrees_message(example: Pair, smaller: float) -> str:
    """The message for coordinates that are too large for degrees, where no projected system is named.

    `smaller` is the lesser of the two coordinates' median absolute values.
    """
    cause = f"coordinates such as {example.first} and {example.second} are not degrees."
    lost_point = "they are degrees that lost their decimal point (microdegrees), divide them by 1,000,000"
    if smaller > LARGEST_GRID_VALUE:
        return f"{cause} They are too large for metres. If {lost_point}."
    system = Option("crs", "EPSG:32719")
    return f"{cause} If they are projected, name the system, as in {system}. If {lost_point}."


def _require_plausible(position: Position) -> Position:
    """Returns the position. Raises UnreadableError if it is out of range, 0, 0, or one number twice."""
    lat, lon = position
    for axis, value, limit in (("latitude", lat, 90), ("longitude", lon, 180)):
        if not -limit <= value <= limit:
            swapped = abs(lat) <= 180 and abs(lon) <= 90
            way_out = "Swap the two values if they are swapped" if swapped else "Check its decimal point"
            raise UnreadableError(f"{axis} {value:.10g} is not between -{limit} and {limit}. {way_out}.")
    if lat == lon == 0:
        raise UnreadableError("0, 0 is open sea, and usually means an address was not found. Fill it in.")
    if lat == lon:
        raise UnreadableError(f"the longitude repeats the latitude, {lat:.10g}. Fill in the right one.")
    return position


class AddressLocator(Locator):
    """A Locator that falls back on a row's address, and records the position it gives each row.

    It looks all of the table's addresses up at once.
    """

    def __init__(
        self,
        table: RawTable,
        columns: ColumnMap,
        crs: str | None,
        addresses: AddressColumns,
        gazetteer: Gazetteer | None,
        prefix: str = "",
    ) -> None:
        super().__init__(table, columns, crs, prefix)
        self._is_by_address = not self._fields and not table.has_geometry
        self.placement = Placement(frozenset(self._fields.values()), {})
        name = columns.fields.get("name")
        marks = [n for n in table.column_indices if table.headers[n].strip().casefold() == UNCONFIRMED]
        guesses = {row.number: row for row in table.rows for n in marks if row.cells[n].strip() not in BLANK}
        wanted = {
            row.number: address
            for row in (body_rows(table) if addresses else ())
            if not row.fault and (self.is_blank(row) or row.number in guesses)
            if (address := addresses.address(row, "" if name is None else row.text(name)))
        }
        # The address columns count as read only where they place a row, or the user named them.
        self.address_fields = addresses.fields if wanted or addresses.is_chosen else {}
        lookups = [NOT_LOOKED_UP] * len(wanted)
        if wanted and gazetteer:
            lookups = gazetteer.look_up(list(wanted.values()))
        for (number, address), found in zip(wanted.items(), lookups, strict=True):
            lookup = self._as_guess(guesses[number], address, found) if number in guesses else found
            position = lookup.match and Position(lookup.match.lat, lookup.match.lon)
            self.placement.rows[number] = PlacedRow(position, address, lookup)

    def _as_guess(self, row: RawRow, address: Address, found: Lookup) -> Lookup:
        """The lookup of a row whose coordinates are marked as a guess. Only a pin counts over them."""
        with suppress(UnreadableError):
            own = Candidate(address.text, *super().locate(row))
            is_found_again = found.match and math.dist(found.match[1:], own[1:]) < SAME_PLACE_DEGREES
            if found.source != "pin" and not is_found_again:
                return Lookup(own, doubt=STILL_A_GUESS, gist="Its coordinates in the list are a guess.")
        return found

    def lookup(self, row: RawRow) -> Lookup | None:
        """The result of looking up a row's address; None if it was not looked up."""
        placed = self.placement.rows.get(row.number)
        return placed.lookup if placed else None

    def locate(self, row: RawRow) -> Position:
        """A row's position, from its coordinates or else its address. Raises UnreadableError."""
        if lookup := self.lookup(row):
            if lookup.match is None:
                raise UnreadableError(lookup.doubt)
            return Position(lookup.match.lat, lookup.match.lon)
        if self._is_by_address:
            raise UnreadableError("the site has no address. Fill it in.")
        self.placement.rows[row.number] = PlacedRow(position := super().locate(row))
        return position
