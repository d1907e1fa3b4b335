"""The table of drivers' links, and which version of a plan is in force, since the two change together."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from carpool.web.storage.database import Database
from carpool.web.storage.tokens import Link, Tokens
from carpool.web.values import PlanRecord


class PlannedRoute(NamedTuple):
    """A route of one version of a plan."""

    plan_id: str
    route: int


class DriverLinkTable:
    """The stored links to drivers' sheets. Safe to use from any thread."""

    def __init__(self, database: Database, tokens: Tokens) -> None:
        self._database, self._tokens = database, tokens

    def link(self, plan_id: str, routes: Iterable[int], valid_days: float | None = None) -> dict[int, str]:
        """Gives each route a new link, and returns their tokens. Their earlier links end."""
        tokens, of_route = {}, "from driver_links where plan_id = ? and route = ?"
        with self._database.transaction(writes=True) as connection:
            for route in routes:
                (earlier_days,) = connection.execute(
                    f"select min(valid_days) {of_route}", (plan_id, route)
                ).fetchone()
                tokens[route], token_hash, *validity = self._tokens.issue(
                    earlier_days if valid_days is None else valid_days
                )
                connection.execute(f"delete {of_route}", (plan_id, route))
                connection.execute(
                    "insert into driver_links values (?, ?, ?, ?, ?, ?, ?)",
                    (token_hash, plan_id, route, *validity, plan_id, route),
                )
        return tokens

    def revoke(self, plan_id: str, route: int) -> None:
        """Ends every link to a route's sheet."""
        with self._database.transaction(erases=True) as connection:
            connection.execute("delete from driver_links where plan_id = ? and route = ?", (plan_id, route))

    def links(self, plan_id: str) -> dict[int, Link]:
        """The newest link to each of a plan's sheets, by route."""
        with self._database.transaction() as connection:
            rows = connection.execute(
                "select * from driver_links where plan_id = ? order by rowid", (plan_id,)
            )
            return {row["route"]: self._tokens.link_of(row) for row in rows}

    def route_of(self, token: bytes) -> PlannedRoute:
        """The route that a driver's token opens. Raises Refused if it opens none."""
        with self._database.transaction() as connection:
            row = self._tokens.row_of(connection, "driver_links", token)
        return PlannedRoute(row["plan_id"], row["route"])

    def confirmed(self, plan_id: str) -> dict[int, PlannedRoute]:
        """For each of a plan's routes with a link, the route that its driver was given or last confirmed."""
        with self._database.transaction() as connection:
            rows = connection.execute("select * from driver_links where plan_id = ?", (plan_id,))
            return {row["route"]: PlannedRoute(row["confirmed_plan"], row["confirmed_route"]) for row in rows}

    def confirm(self, seen: PlannedRoute) -> None:
        """Records that a route's driver knows it as it is in this version."""
        change = "set confirmed_plan = plan_id, confirmed_route = route where plan_id = ? and route = ?"
        with self._database.transaction(writes=True) as connection:
            connection.execute(f"update driver_links {change}", seen)

    def put_in_force(self, record: PlanRecord, moves: Mapping[PlannedRoute, int], *, releases: bool) -> None:
        """In one step, puts a version in force, and has the links to some routes lead to its own.

        If it `releases`, its statements become those that its round's companies see.
        """
        with self._database.transaction(writes=True) as connection:
            connection.execute("update families set in_force = ? where id = ?", (record.id, record.family))
            connection.executemany(
                "update driver_links set plan_id = ?, route = ? where plan_id = ? and route = ?",
                ((record.id, route, *old) for old, route in moves.items()),
            )
            if releases:
                change = "update rounds set released_plan = ? where id = ?"
                connection.execute(change, (record.id, record.inputs.round_id))
