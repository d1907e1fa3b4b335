"""The fleet that was last planned with, which a new plan is offered."""

import json
import secrets
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from carpool.web.values import TypedTruck

FORMAT = 1


class LastFleet:
    def __init__(self, data: Path) -> None:
        self._file, self._work = data / "fleet.json", data / "work"

    def trucks(self) -> tuple[TypedTruck, ...]:
        """Empty if there is none, or it is damaged or of a newer format: plans keep their own copies."""
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            stored = json.loads(self._file.read_bytes())
            if stored["format"] <= FORMAT:
                return tuple({key: cell.strip() for key, cell in row.items()} for row in stored["trucks"])
        return ()

    def remember(self, trucks: Sequence[TypedTruck]) -> None:
        unfinished = self._work / f"{secrets.token_hex(8)}.json"
        unfinished.write_text(json.dumps({"format": FORMAT, "trucks": trucks}), "utf-8")
        unfinished.replace(self._file)

    def forget(self) -> None:
        self._file.unlink(missing_ok=True)
