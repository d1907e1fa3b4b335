"""The places that planners have given to addresses, which every later upload gets too."""

import json
import secrets
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from carpool.web.values import Inputs, Pin

FORMAT = 1
MOST_PINS = 100_000
_changing = threading.Lock()


class RememberedPins:
    def __init__(self, data: Path) -> None:
        self._file, self._work = data / "addresses.json", data / "work"

    def all(self) -> dict[str, Pin]:
        """Empty if there are none, or the file is damaged or of a newer format: plans keep their own."""
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            stored = json.loads(self._file.read_bytes())
            if stored["format"] <= FORMAT:
                return {key: (float(lat), float(lon)) for key, (lat, lon) in stored["pins"].items()}
        return {}

    def applied_to(self, inputs: Inputs) -> Inputs:
        return replace(inputs, pins={**inputs.pins, **self.all()})

    def change(self, changes: Mapping[str, Pin | None]) -> None:
        """None forgets one. Past the limit, the oldest go."""
        with _changing:
            kept = {key: pin for key, pin in self.all().items() if key not in changes}
            pins = [*kept.items(), *((key, pin) for key, pin in changes.items() if pin)]
            unfinished = self._work / f"{secrets.token_hex(8)}.json"
            unfinished.write_text(json.dumps({"format": FORMAT, "pins": dict(pins[-MOST_PINS:])}), "utf-8")
            unfinished.replace(self._file)
