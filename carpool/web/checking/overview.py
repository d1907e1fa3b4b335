"""What the check page shows of a draft's sites."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any
from urllib.parse import quote

from carpool.errors import InputError
from carpool.export.colours import company_colour, text_colour
from carpool.export.describing.goods import Goods, goods_in_lists
from carpool.export.describing.itinerary import windows_in_words
from carpool.export.describing.loads import amounts_in_words
from carpool.formatting import duration
from carpool.model import Settings, Site
from carpool.sites import SiteList, TableReading
from carpool.sites.columns.choices import split_choices
from carpool.sites.intake import FLEET_TABLE
from carpool.web.checking.address_list import AddressList
from carpool.web.checking.column_choices import ColumnPicker, pickers, site_labels
from carpool.web.checking.fleet_table import FleetTable
from carpool.web.inputs import address_book, check_lists
from carpool.web.labels import FLEET_LABELS
from carpool.web.values import Inputs, ServerOptions


@dataclass(frozen=True)
class CompanyRow:
    """A company in the check page's table: its name as read and as changed, and its sites by role."""

    as_read: str
    name: str
    roles: Counter[str | None]
    left_out: bool
    # Its index among the plan's companies; None if it is not in the plan.
    index: int | None

    @property
    def key(self) -> str:
        """The company's part of its fields' names, percent-encoded."""
        return quote(self.as_read, safe="")

    @property
    def colour(self) -> str:
        """Its colour on the map; "none" if it is not in the plan."""
        return "none" if self.index is None else company_colour(self.index)


class Overview:
    """Reads a draft's lists, and holds what the check page shows of them."""

    def __init__(
        self, inputs: Inputs, server: ServerOptions, *, depot: str | None, day: date | None = None
    ) -> None:
        self.inputs = inputs
        self._server, self._depot, self._day = server, depot, day
        self.lists = check_lists(self.inputs, server, depot=depot, day=day)
        self.sites = self.lists.sites
        self.addresses = AddressList(self.sites)
        self.fleet_table = FleetTable(inputs, self.lists)
        self._indexes = {company: index for index, company in enumerate(self.sites.companies)}

    @cached_property
    def _as_read(self) -> SiteList:
        """The sites before any company is renamed or left out.

        Bad rows are not skipped either. Skipping would drop a company of one site, which the user could then
        not join to another company by renaming it.
        """
        reading = {
            option: value for option, value in self.inputs.reading.items() if option != "skip_bad_rows"
        }
        plain = replace(self.inputs, reading=reading, renamed={}, left_out=())
        return (
            self.sites
            if plain == self.inputs
            else check_lists(plain, self._server, depot=self._depot, day=self._day).sites
        )

    @cached_property
    def companies(self) -> list[CompanyRow]:
        """A row for each company that the lists name, those left out included."""
        roles: dict[str, Counter[str | None]] = {company: Counter() for company in self._as_read.companies}
        for site in self._as_read:
            roles[site.company][site.role] += 1
        rows = []
        for company, counts in roles.items():
            name, left_out = self.inputs.renamed.get(company, company), company in self.inputs.left_out
            rows.append(
                CompanyRow(company, name, counts, left_out, None if left_out else self._indexes.get(name))
            )
        return rows

    @cached_property
    def goods(self) -> Goods:
        """Where each company's goods come from and go to, with the depot as it is typed so far."""
        try:
            return goods_in_lists(self.lists, Settings(depot=self._depot, date=str(self._day or "") or None))
        except InputError:
            return Goods({}, ())

    @cached_property
    def tables(self) -> list[tuple[TableReading, list[ColumnPicker]]]:
        """Each table of sites or trucks that was read, with the menus that correct its columns."""
        for_sites, for_fleet = split_choices(self.inputs.reading.get("columns", {}))
        read = () if self.lists.fleet is None else self.lists.fleet.tables
        fleet = [table for table in read if table.file != FLEET_TABLE]
        return [
            *((table, pickers(table, for_sites, site_labels(table))) for table in self._as_read.tables),
            *((table, pickers(table, for_fleet, FLEET_LABELS)) for table in fleet),
        ]

    @property
    def truck_count(self) -> int:
        """How many trucks the fleet has; 0 without one."""
        return sum(row.count for row in self.lists.fleet or ())

    @cached_property
    def bad_rows(self) -> set[tuple[str | None, int | None]]:
        """The file and row of every problem in a row of the site lists."""
        return {(problem.file, problem.row) for problem in self.sites.problems if problem.row is not None}

    @cached_property
    def faulty_sites(self) -> set[tuple[str | None, int | None]]:
        """The file and row of each site that could be read, but has a problem."""
        return self.bad_rows & {(site.file, site.row) for site in self.sites}

    @cached_property
    def unclear_files(self) -> set[str | None]:
        """The files with a problem that is not one of a single row."""
        return {problem.file for problem in self.lists.problems if problem.row is None}

    @cached_property
    def map_frame(self) -> list[tuple[float, float]]:
        """The (lat, lon) points that the map first shows, if there are addresses but no placed site.

        They are the addresses' best candidates, or else a point of the address book, or else corners of the
        world. In any other case the list is empty.
        """
        if self.sites or not self.addresses.items:
            return []
        if found := [(each.lat, each.lon) for item in self.addresses.items for each in item.choices[:1]]:
            return found
        point = address_book(self.inputs, self._server).some_point()
        return [point[::-1]] if point else [(-50, -150), (60, 150)]

    def map_data(self, tiles: str, streets_url: str) -> dict[str, Any]:
        """What the page's script needs to draw the map, as JSON values."""
        return {
            "tiles": tiles,
            "streets": streets_url,
            "has_addresses": bool(self.addresses.items),
            "frame": self.map_frame,
            "companies": [
                {"name": name, "colour": company_colour(n), "text_colour": text_colour(company_colour(n))}
                for name, n in self._indexes.items()
            ],
            "sites": [
                {
                    "at": [round(site.lat, 9), round(site.lon, 9)],
                    "company": self._indexes[site.company],
                    "role": site.role or "visit",
                    "name": site.name or site.site_id,
                    "source": site.file if site.row is None else f"{site.file}, row {site.row}",
                    "demands": _popup_lines(site),
                    "faulty": (site.file, site.row) in self.faulty_sites,
                }
                for site in self.sites
            ],
        }


def _popup_lines(site: Site) -> list[str]:
    """What the site's popup lists: its address, load, window, needs, times and priority, a line each."""
    lines = {
        "Address": site.matched,
        "Load": amounts_in_words(site.amounts, site.load_unit),
        "Window": windows_in_words(site.windows),
        "Needs": ", ".join(site.needs),
        "Admits": ", ".join(map(site.limit_in_words, site.vehicle_limits)),
        "Service": site.service_s and duration(site.service_s),
        "Parking": site.setup_s and duration(site.setup_s),
        "Priority": site.priority,
    }
    return [f"{name}: {value}" for name, value in lines.items() if value]
