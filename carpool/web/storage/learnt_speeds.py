"""The speeds that were last learnt from uploaded drives, which new plans are offered."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from carpool.errors import InputError
from carpool.export.disk.files import write_durably
from carpool.export.records.speeds_file import speeds_from
from carpool.model import Speeds
from carpool.web.storage.data_folder import DataFolder, move_durably


class LearntSpeeds:
    """A file as `carpool calibrate` writes it, with its plot and warnings. Plans keep their own copies."""

    def __init__(self, folder: DataFolder) -> None:
        self._folder, self.path = folder, folder.path / "speeds.json"

    def record(self) -> dict[str, Any] | None:
        """The file's content; None if there is none that can be used."""
        with suppress(FileNotFoundError, ValueError, InputError):
            record = json.loads(self.path.read_bytes())
            speeds_from(record)
            return record
        return None

    def speeds(self) -> Speeds | None:
        """The speeds; None if none were learnt."""
        return speeds_from(record) if (record := self.record()) else None

    def keep(self, record: Mapping[str, Any]) -> None:
        """Stores this record in place of the earlier one."""
        with self._folder.scratch() as scratch:
            write_durably(scratch / self.path.name, json.dumps(record).encode())
            move_durably(scratch / self.path.name, self.path)

    def forget(self) -> None:
        """Deletes the speeds."""
        self.path.unlink(missing_ok=True)
