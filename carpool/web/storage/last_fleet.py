"""The table of the fleet that was last planned with, which a new plan is offered."""

import json
from collections.abc import Sequence

from carpool.web.storage.database import Database
from carpool.web.values import TypedTruck


class LastFleet:
    """The last fleet, as the rows of the check page's fleet table. Plans keep their own copies."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def trucks(self) -> tuple[TypedTruck, ...]:
        """The fleet's rows in order; none if no fleet is remembered."""
        with self._database.transaction() as connection:
            rows = connection.execute("select cells from last_fleet order by number")
            return tuple(json.loads(row["cells"]) for row in rows)

    def remember(self, trucks: Sequence[TypedTruck]) -> None:
        """Keeps these rows in place of the earlier fleet."""
        rows = [(json.dumps({key: cell.strip() for key, cell in truck.items()}),) for truck in trucks]
        with self._database.transaction(writes=True, erases=not rows) as connection:
            connection.execute("delete from last_fleet")
            connection.executemany("insert into last_fleet (cells) values (?)", rows)

    def forget(self) -> None:
        """Deletes the remembered fleet."""
        self.remember(())
