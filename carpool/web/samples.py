"""The samples that the first page offers."""

from dataclasses import dataclass, field
from pathlib import Path

from carpool.folders import sample_folder
from carpool.planning import Settings


@dataclass(frozen=True)
class SampleList:
    folder: str
    settings: Settings = field(default_factory=Settings)

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(sorted((sample_folder() / self.folder).iterdir()))


PLAIN = SampleList("sites")
# The rules are those that the sample data's README names.
WITH_RULES = SampleList("with-rules", Settings(capacity=1500, max_hours=7, depot="-29.963829,-71.315429"))
