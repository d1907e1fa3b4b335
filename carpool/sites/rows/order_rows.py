"""Turns a row of an order list into its two sites. If either cannot be read, the whole row is bad."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from carpool.errors import Problem
from carpool.model import BadRow, Role, Site
from carpool.sites.columns.choices import for_end
from carpool.sites.columns.ends import EndTable
from carpool.sites.placed import Placement
from carpool.sites.rows.site_rows import SiteRows
from carpool.sites.table import BLANK, RawRow
from carpool.spelling import marked, passing


class OrderRows:
    """Reads the rows of one table of orders, each end as a site list of its own."""

    def __init__(
        self, ends: Sequence[tuple[EndTable, SiteRows]], numbers: Iterator[int], *, from_base: bool
    ) -> None:
        """Takes the pickup and the delivery end, each with its reader.

        `numbers` are for the orders that have no id. `from_base` lets a depot or base stand in for a blank
        end.
        """
        self._ends, self._numbers, self._from_base = ends, numbers, from_base
        self._seen = Counter[tuple[str, str]]()
        pickup, delivery = (rows.fields for _, rows in ends)
        # By field, which has its end's prefix unless both ends read the same column.
        self.fields = {
            field if pickup.get(field) == delivery.get(field) else f"{end.role}_{field}": index
            for end, rows in ends
            for field, index in rows.fields.items()
        }
        self.units = {
            name: unit
            for end, rows in ends
            for field, unit in rows.units.items()
            for name in (field, f"{end.role}_{field}")
        }
        self.warned_about = {index for _, rows in ends for index in rows.warned_about}
        self.placements: dict[str, Placement] = {end.role: rows.placements[""] for end, rows in ends}

    @property
    def warnings(self) -> list[Problem]:
        """The warnings of both ends. A warning that only one end has starts by naming that end."""
        said = {end.role: rows.warnings for end, rows in self._ends}
        both = set(said["pickup"]) & set(said["delivery"])
        return list(
            dict.fromkeys(
                warning if warning in both else replace(warning, message=for_end(role, warning.message))
                for role, warnings in said.items()
                for warning in warnings
            )
        )

    def read(self, row: RawRow, defaults: Mapping[str, str]) -> Sequence[Site | BadRow]:
        """A row's pickup and delivery; one site if a base stands in for a blank end; or one bad row."""
        blank = [end.role for end, _ in self._ends if all(row.cells[n].strip() in BLANK for n in end.own)]
        is_half = len(blank) == 1
        results = {}
        for end, rows in self._ends:
            if is_half and end.role in blank and self._from_base:
                rows.remark(row, "no place is given, so the depot or base stands in.")
            else:
                (results[end.role],) = rows.read(row, {**defaults, "site_id": "", "role": end.role})
        if bad := {role: result for role, result in results.items() if isinstance(result, BadRow)}:
            return [_merge_bad_rows(bad, f" If it is at the depot, {passing('depot')}." * is_half)]
        sites = [site for site in results.values() if isinstance(site, Site)]
        order_id = sites[0].shipment or f"order {next(self._numbers)}"
        self._seen[sites[0].company, order_id] += 1
        line = self._seen[sites[0].company, order_id]
        return [
            _with_order_ids(site, order_id, line, is_half=is_half, is_typed=bool(sites[0].shipment))
            for site in sites
        ]


def _merge_bad_rows(bad: Mapping[Role, BadRow], way_out: str) -> BadRow:
    """Merges the bad rows of an order's ends into one, in which a fault of both is given once.

    A fault of only one end names that end, and is followed by the advice in `way_out`.
    """
    counts = Counter(reason for row in bad.values() for reason in row.reasons)
    reasons = (
        marked(reason) if counts[reason] > 1 else for_end(role, reason) + way_out
        for role, row in bad.items()
        for reason in row.reasons
    )
    return replace(next(iter(bad.values())), reasons=tuple(dict.fromkeys(reasons)))


def _with_order_ids(site: Site, order_id: str, line: int, *, is_half: bool, is_typed: bool) -> Site:
    """The site with `order_id` as its shipment, and with a site id made from that if it has none.

    The sites of order K1 are K1-P and K1-D. `line` counts the rows of one order from 1, so those of a second
    row are K1-P2 and K1-D2. `is_half` says that the row has only one end: the site then gets no shipment.
    `is_typed` says that the list gives the order's id.
    """
    letter = "P" if site.role == "pickup" else "D"
    made_up = f"{order_id.removeprefix('order ')}-{letter}{line if line > 1 else ''}"
    shipment, presumed = None if is_half else order_id, site.presumed | {"site_id"}
    is_generated = not site.site_id and not is_typed
    return replace(
        site,
        shipment=shipment,
        site_id=site.site_id or made_up,
        presumed=presumed,
        has_generated_id=is_generated,
    )
