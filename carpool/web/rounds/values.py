"""What is known of rounds, their companies and their links."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, NamedTuple

from carpool.errors import Problem

UploadStatus = Literal["waiting", "problems", "ready"]


class Link(NamedTuple):
    # Known only until the server stops: the disk holds its hash.
    token: str | None


class SentFile(NamedTuple):
    kind: Literal["sites", "fleet"]
    name: str
    content: bytes


@dataclass(frozen=True, kw_only=True)
class Upload:
    """What a company sent, and what came of reading it by itself."""

    time: datetime
    site_files: list[str]
    fleet_files: list[str]
    # Keyword arguments of `check_sites`, as JSON values.
    reading: Mapping[str, Any]
    sites: int
    trucks: int
    problems: list[Problem]
    warnings: list[Problem]


@dataclass(frozen=True)
class Invitation:
    number: int
    round_id: str
    company: str
    # None once it is revoked.
    link: Link | None
    upload: Upload | None

    @property
    def status(self) -> UploadStatus:
        return "waiting" if self.upload is None else "problems" if self.upload.problems else "ready"


@dataclass(frozen=True)
class Round:
    id: str
    name: str
    created: datetime
    # The plan whose statements the companies see. It may have been deleted since.
    released_plan: str | None
    invitations: list[Invitation]
