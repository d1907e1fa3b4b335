"""The table of drivers' reports. They belong to a day's family of plans, and so outlast its versions."""

import time

from carpool.model import GivenReport, Report
from carpool.web.storage.database import Database

# A day without a date is taken to be over so long after its first report.
UNDATED_DAY_S = 18 * 3600
# The families of such days. It takes the parameter `now`.
PAST_FAMILIES = (
    "select family from reports join families on id = family "
    f"where date is null and received < :now - {UNDATED_DAY_S}"
)


class ReportTable:
    """The last report of each stop. Safe to use from any thread."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, family: str, given: GivenReport, made: float | None = None) -> None:
        """Stores a report, unless one for its stop was `made` later, in seconds since 1970."""
        told, now = given.report or ("planned", 0, ""), time.time()
        stop = family, given.route, given.company, given.site_id, given.visit
        with self._database.transaction(writes=True) as connection:
            connection.execute(
                "insert into reports values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?) on conflict do update set "
                "status = excluded.status, time_s = excluded.time_s, note = excluded.note, "
                "made = excluded.made where excluded.made >= made",
                (*stop, *told, now if made is None else made, now),
            )

    def of(self, family: str) -> list[GivenReport]:
        """A day's reports, with those that were taken back."""
        with self._database.transaction() as connection:
            rows = connection.execute("select * from reports where family = ?", (family,)).fetchall()
        return [
            GivenReport(
                site_id=row["site_id"],
                company=row["company"],
                report=None
                if row["status"] == "planned"
                else Report(row["status"], row["time_s"], row["note"]),
                route=row["route"],
                visit=row["visit"],
            )
            for row in rows
        ]

    def is_past(self, family: str) -> bool:
        """Whether a day has no date, and was driven so long ago that a further plan must be for another."""
        with self._database.transaction() as connection:
            return family in [row[0] for row in connection.execute(PAST_FAMILIES, {"now": time.time()})]
