"""Reads timed drives from a table of them, a tracker's log or a GPX file."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from pathlib import Path
from xml.etree.ElementTree import ParseError
from zoneinfo import ZoneInfo

from carpool.calibration.tracks import Fix, TimedDrive, drives_of_track
from carpool.errors import InputError, Problem
from carpool.model import LatLon
from carpool.model.times import SOME_WEEKDAY, time_of_day
from carpool.sites import ReadOptions
from carpool.sites.cells.angles import read_angle, read_grid_number
from carpool.sites.cells.dates import read_dates, split_dates
from carpool.sites.columns.headers import listed
from carpool.sites.formats import read_file
from carpool.sites.table import RawRow, RawTable, UnreadableError, row_list
from carpool.sites.vocabulary import compounds, key_of, keys
from carpool.spelling import Option

_LAT, _LON = keys("lat,latitude"), keys("lon,lng,long,longitude")
_FROM, _TO = keys("from,start,origin,pickup"), keys("to,end,destination,dropoff")
_TIME = keys("time,timestamp,datetime,date time,gps time,recorded at,fix time")
_HEADERS = {
    "departure": (*keys("departure,departed,left,start"), *compounds(keys("departure,start,pickup"), _TIME)),
    "arrival": (*keys("arrival,arrived,end"), *compounds(keys("arrival,end,dropoff"), _TIME)),
    "seconds": keys("seconds,duration s,duration seconds"),
    "metres": keys("driven m,distance m"),
    **{f"from_{axis}": compounds(_FROM, words) for axis, words in (("lat", _LAT), ("lon", _LON))},
    **{f"to_{axis}": compounds(_TO, words) for axis, words in (("lat", _LAT), ("lon", _LON))},
    "time": _TIME,
    "date": keys("date,day"),
    "lat": _LAT,
    "lon": _LON,
    "truck": (
        *keys("truck,vehicle,device,unit,plate,imei"),
        *compounds(keys("truck,vehicle,device,unit"), keys("id,name")),
    ),
}
_OF_A_DRIVE = {"departure", "from_lat", "from_lon", "to_lat", "to_lon"}
_LAYOUTS = (
    "A table of drives needs departure, seconds or arrival, from_lat, from_lon, to_lat and to_lon. "
    "A tracker's log needs time, lat and lon, and truck if it has several."
)
_A_MONDAY = date(2001, 1, 1)
_SINCE_1970 = re.compile(r"(1\d{9})(\d{3}|[.,]\d+)?")


class DriveReader:
    """Gathers the drives of one file after another, and the warnings about them.

    Times in UTC are moved to the `zone`, such as "Europe/Lisbon". Making it raises InputError if that is
    unknown.
    """

    def __init__(self, zone: str | None) -> None:
        self.drives: list[TimedDrive] = []
        self.warnings: list[Problem] = []
        try:
            self._zone: tzinfo | None = ZoneInfo(zone) if zone else None
        except (LookupError, ValueError, OSError):
            raise InputError(
                f"{Option('timezone', zone)} is not known. Name one such as Europe/Lisbon."
            ) from None

    def add(self, path: Path) -> None:
        """Reads one file. Raises InputError if it holds neither drives nor a track."""
        try:
            if _is_gpx(path):
                self._add_tracks(self._gpx_tracks(path))
                return
            for table in read_file(path, ReadOptions()):
                self._add_table(table, path.name)
        except UnreadableError as error:
            raise InputError(Problem(str(error), path.name)) from None

    def _add_table(self, table: RawTable, file: str) -> None:
        """Reads a table of drives or a log. Rows that cannot be read are named in a warning."""
        cells = _Cells(table)
        is_drives = cells.columns.keys() >= _OF_A_DRIVE and bool(
            cells.columns.keys() & {"seconds", "arrival"}
        )
        if not is_drives and not cells.columns.keys() >= {"time", "lat", "lon"}:
            raise UnreadableError(f"its headers are {listed(table.headers)}. {_LAYOUTS}")
        tracks: dict[str, list[Fix]] = defaultdict(list)
        faults: dict[RawRow, str] = {}
        for row in table.rows:
            try:
                if is_drives:
                    self.drives.append(self._drive(cells, row))
                else:
                    position = cells.position(row, "")
                    moment = self._local(cells.moment(row, "time"), position)
                    tracks[cells.text(row, "truck")].append(Fix(moment, position))
            except ValueError as error:
                faults[row] = row.fault or str(error)
        self._add_tracks(tracks.values())
        for row, fault in list(faults.items())[:1]:
            problem = Problem(f"{fault} Left out: {row_list(list(faults))}.", file, row.number)
            if 2 * len(faults) > len(table.rows):
                raise InputError(problem)
            self.warnings.append(problem)

    def _drive(self, cells: "_Cells", row: RawRow) -> TimedDrive:
        """The drive in a row. Raises ValueError, with a message for the user."""
        start, end = cells.position(row, "from_"), cells.position(row, "to_")
        departure = self._local(cells.moment(row, "departure"), start)
        if cells.text(row, "seconds"):
            seconds = cells.number(row, "seconds")
        else:
            seconds = (self._local(cells.moment(row, "arrival", departure), end) - departure).total_seconds()
        if seconds <= 0:
            raise ValueError("the drive takes no time. Correct its seconds or its arrival.")
        metres = cells.number(row, "metres") if cells.text(row, "metres") else None
        return TimedDrive(departure, seconds, start, end, metres)

    def _add_tracks(self, tracks: Iterable[list[Fix]]) -> None:
        self.drives += [drive for fixes in tracks for drive in drives_of_track(fixes)]

    def _gpx_tracks(self, path: Path) -> Iterator[list[Fix]]:
        """The timed points of each track in a GPX file. Raises UnreadableError."""
        from defusedxml.ElementTree import parse

        found = False
        try:
            for track in parse(path, forbid_dtd=True).iterfind(".//{*}trk"):
                fixes = []
                for point in track.iterfind(".//{*}trkpt"):
                    if time := point.findtext("{*}time"):
                        position = _on_earth(float(point.get("lat", "")), float(point.get("lon", "")))
                        fixes.append(
                            Fix(self._local(datetime.fromisoformat(time.strip()), position), position)
                        )
                found |= bool(fixes)
                yield fixes
        except (ParseError, ValueError) as error:
            raise UnreadableError(f"the GPX is damaged ({str(error)[:80]}). Export it again.") from None
        if not found:
            raise UnreadableError("the GPX has no track with times. Export a recorded track, not a route.")

    def _local(self, moment: datetime, position: LatLon) -> datetime:
        """A moment as the clock at its place shows it. One with another offset than UTC's is that already."""
        if moment.utcoffset() == timedelta(0):
            if self._zone is None:
                hours = round(position[1] / 15)
                self._zone = timezone(timedelta(hours=hours))
                message = (
                    f"Times in UTC are moved by {hours:+} h, as the longitude suggests. That can be an hour "
                    f"or two off, and so shift the peaks: give {Option('timezone', 'Europe/Lisbon')} or the "
                    "like."
                )
                self.warnings.append(Problem(message))
            moment = moment.astimezone(self._zone)
        return moment.replace(tzinfo=None)


class _Cells:
    """Reads the cells of one table by field. Its methods raise ValueError, with a message for the user."""

    def __init__(self, table: RawTable) -> None:
        found = [key_of(header) for header in table.headers]
        self.columns = {
            field: found.index(known[0])
            for field, headers in _HEADERS.items()
            if (known := [key for key in headers if key in found])
        }
        dated = [field for field in ("departure", "arrival", "time", "date") if field in self.columns]
        texts = {self.text(row, field) for row in table.rows for field in dated}
        self._dates = read_dates(day for text in texts for day in split_dates(text).dates)

    def text(self, row: RawRow, field: str) -> str:
        """A row's cell; empty if the table has no such column."""
        return row.cells[self.columns[field]].strip() if field in self.columns else ""

    def number(self, row: RawRow, field: str) -> float:
        """The number in a cell."""
        if (number := read_grid_number(self.text(row, field))) is None:
            raise ValueError(f"{field} {self.text(row, field)[:40]!r} is no number. Correct it.")
        return number

    def position(self, row: RawRow, prefix: str) -> LatLon:
        """The place in the two columns with this prefix."""
        return _on_earth(*(self._degrees(row, prefix + axis) for axis in ("lat", "lon")))

    def _degrees(self, row: RawRow, field: str) -> float:
        if (angle := read_angle(self.text(row, field))) is None:
            raise ValueError(f"{field} {self.text(row, field)[:40]!r} is no number of degrees. Correct it.")
        return angle.value

    def moment(self, row: RawRow, field: str, after: datetime | None = None) -> datetime:
        """The date and time in a cell. A bare time is on the row's date, or else the next such `after`."""
        text = self.text(row, field)
        if since := _SINCE_1970.fullmatch(text):
            return datetime.fromtimestamp(int(since[1]), UTC)
        with suppress(ValueError):
            if ":" in text:
                return datetime.fromisoformat(text)
        times, dates, in_utc = split_dates(text)
        day = self._dates.get("".join((dates or split_dates(self.text(row, "date")).dates)[:1]))
        day = day or (_A_MONDAY if self.text(row, "date") == SOME_WEEKDAY else None)
        if not times.strip() or not (day := day or (after and after.date())):
            raise ValueError(f"{field} {text[:40]!r} is no date and time. Write it as 2027-03-31 08:30.")
        moment = datetime(day.year, day.month, day.day, tzinfo=UTC if in_utc else None) + timedelta(
            seconds=time_of_day(times)
        )
        return moment + timedelta(days=1) if after and not dates and moment < after else moment


def _on_earth(lat: float, lon: float) -> LatLon:
    """The position. Raises ValueError if it is none, as a tracker's 0, 0 without a signal."""
    if not (abs(lat) <= 90 and abs(lon) <= 180) or lat == lon == 0:
        raise ValueError(f"{lat:g}, {lon:g} is no place. Give latitude and longitude in degrees.")
    return lat, lon


def _is_gpx(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return b"<gpx" in file.read(2000)
    return False
