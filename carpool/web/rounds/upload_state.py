"""An invitation's state over HTTP, which the company and the coordinator are both told."""

from dataclasses import dataclass, field
from datetime import datetime

from carpool.errors import Problem
from carpool.spelling import Option, spelled
from carpool.web.labels import as_field, as_label
from carpool.web.rounds.company_uploads import COMPANY_OPTIONS
from carpool.web.storage.rounds import Invitation, UploadStatus


@dataclass
class UploadState:
    """What a company has sent, and what came of checking it."""

    company: str
    status: UploadStatus
    uploaded: datetime | None = None
    files: list[str] = field(default_factory=list)
    fleet: list[str] = field(default_factory=list)
    sites: int = 0
    trucks: int = 0
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)


def upload_state(invitation: Invitation) -> UploadState:
    """An invitation's upload as the HTTP interface tells of it."""
    if (upload := invitation.upload) is None:
        return UploadState(invitation.company, invitation.status)
    return UploadState(
        company=invitation.company,
        status=invitation.status,
        uploaded=upload.time,
        files=upload.site_files,
        fleet=upload.fleet_files,
        sites=upload.sites,
        trucks=upload.trucks,
        problems=list(spelled(upload.problems, _as_company_field)),
        warnings=list(spelled(upload.warnings, _as_company_field)),
    )


def _as_company_field(option: Option) -> str:
    """Spells an option as an HTTP field if a company may send it, and else as the coordinator's label."""
    is_own = option.name == "fleet" or any(about.name == option.name for about in COMPANY_OPTIONS)
    return as_field(option) if is_own else as_label(option)
