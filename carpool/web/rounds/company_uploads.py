"""What an invited company does through its link: upload files, have them checked alone, and withdraw them."""

import re
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any

from fastapi import Depends, Request
from starlette.datastructures import FormData

from carpool.addresses import AddressBook
from carpool.errors import CarpoolError, Problem
from carpool.model import Settings
from carpool.sites import Fleet, ReadOptions, SiteList
from carpool.sites.day.terms import MOST_SHUNNED
from carpool.sites.formats.ceilings import MEGABYTE
from carpool.sites.intake import CompanyTerms
from carpool.spelling import Option, from_parts, parts_of
from carpool.web.checking.corrections import without_stale_columns
from carpool.web.checking.overview import Overview
from carpool.web.dependencies import AppStorage
from carpool.web.forms import NO, YES, form_options, texts
from carpool.web.guard import credential
from carpool.web.redaction import Redactor
from carpool.web.storage.rounds import LONGEST_NAME, SentFile, Upload
from carpool.web.values import Inputs, Refused, Sender

COMPANY_MB = 50
# The others concern the whole plan, and are the coordinator's.
COMPANY_OPTIONS = [a for a in form_options(ReadOptions) if a.name in ("columns", "crs", "encoding", "layers")]
# Reading holds the interpreter lock, so many readers at once would only starve the pages.
_reading = threading.Lock()
# Stands for a depot that is not known yet. Only that there is one matters to the checks.
_ANY_DEPOT = "0,0"


class InvitedCompany:
    """The company whose invitation's token a request carries. Raises Refused for any other request."""

    def __init__(self, request: Request, storage: AppStorage) -> None:
        self.storage, self._token = storage, credential(request.headers)
        self.invitation = storage.rounds.invitation_of(self._token)
        self._options = request.app.state.options

    @contextmanager
    def sent(self) -> Iterator[tuple[Path, Inputs]]:
        """Yields a temporary folder, and the company's upload as inputs whose files are copies in it."""
        upload, files = self.storage.rounds.upload_of(self.invitation)
        with self.storage.folder.scratch() as folder:
            yield folder, write_sent_files(files, upload.reading if upload else {}, folder / "sent")

    def overview(self, inputs: Inputs) -> Overview:
        """Reads the company's files by themselves, for its page.

        The server's registers and remembered pins may hold other companies' customers, so neither is used.
        Whether there will be a depot is not known yet, so the lists are checked as if there were one.
        """
        with _reading:
            server = replace(self._options, addresses=())
            return Overview(as_sent_by(inputs, self.invitation.company), server, depot=_ANY_DEPOT)

    @property
    def terms(self) -> CompanyTerms:
        """What the company has stated for all its orders."""
        return self.invitation.upload.terms if self.invitation.upload else {}

    def terms_after(self, form: FormData) -> CompanyTerms:
        """Its terms with a form's changes. One that the form does not mention stays. Raises Refused."""
        own_truck, rivals = self.terms.get("own_truck", False), self.terms.get("never_with", [])
        if answers := texts(form, "own_truck"):
            if (answer := answers[-1].strip().lower()) not in (*YES, *NO):
                raise Refused(422, f"own_truck is {answer[:40]!r}. Send true or false.")
            own_truck = answer in YES
        if "never_with" in form:
            names = re.split(r"[;\n]", ";".join(texts(form, "never_with")))
            rivals = list(dict.fromkeys(filter(None, (" ".join(name.split()) for name in names))))
        if len(rivals) > MOST_SHUNNED or any(len(name) > LONGEST_NAME for name in rivals):
            raise Refused(422, f"Name at most {MOST_SHUNNED} rivals, each on a line of its own.")
        return {"own_truck": own_truck, "never_with": rivals} if own_truck or rivals else {}

    def replace_upload(self, inputs: Inputs, terms: CompanyTerms) -> None:
        """Checks the files, and stores them with the terms in place of the company's earlier upload.

        They are kept even if they have problems, which a choice of columns may yet settle.
        """
        paths = [*inputs.site_files, *inputs.fleet_files]
        if sum(path.stat().st_size for path in paths) > COMPANY_MB * MEGABYTE:
            raise Refused(413, f"A company's files may come to {COMPANY_MB} MB. Send only the day's orders.")
        overview, redactor = self.overview(inputs), Redactor(*(path.parent for path in paths))
        files = [SentFile("sites", path.name, path.read_bytes()) for path in inputs.site_files]
        files += [SentFile("fleet", path.name, path.read_bytes()) for path in inputs.fleet_files]
        cautions = [*self._off_the_map(overview.sites), *_unpriced(overview.lists.fleet)]
        if terms.get("own_truck") and not inputs.fleet_files:
            cautions.append(Problem("Only your own trucks may serve you, and you have sent none. Add them."))
        upload = Upload(
            time=self._time_of_same_upload(inputs, files, terms) or datetime.now(UTC),
            site_files=[path.name for path in inputs.site_files],
            fleet_files=[path.name for path in inputs.fleet_files],
            reading=inputs.reading,
            sites=len(overview.sites),
            trucks=overview.truck_count,
            problems=[_for_a_company(redactor.problem(each)) for each in overview.lists.problems],
            warnings=[_for_a_company(redactor.problem(e)) for e in (*cautions, *overview.lists.warnings)],
            cautions=len(cautions),
            terms=terms,
        )
        self._store_upload(upload, files)

    def _time_of_same_upload(
        self, inputs: Inputs, files: Sequence[SentFile], terms: CompanyTerms
    ) -> datetime | None:
        """When the stored upload came, if it has these files and terms, and reads the files alike."""
        upload, stored = self.storage.rounds.upload_of(self.invitation)
        if upload is None or (stored, upload.terms) != (list(files), terms):
            return None
        before, now = (
            with_columns_by_file(replace(inputs, reading=reading), self.invitation.company).reading
            for reading in (upload.reading, inputs.reading)
        )
        return (
            upload.time
            if all((before.get(name) or None) == (now.get(name) or None) for name in {*before, *now})
            else None
        )

    def _off_the_map(self, sites: SiteList) -> Iterator[Problem]:
        """A warning for each site that has none of the server's roads near it, if it has an extract."""
        with _reading, suppress(CarpoolError):
            points = [(site.lon, site.lat) for site in sites]
            for index in AddressBook(self._options.roads).far_from_roads(points, Settings.max_snap_m):
                site = sites[index]
                message = (
                    f"{site.name or site.site_id} is off the coordinator's map: no road is near {site.lat}, "
                    f"{site.lon}. Correct its coordinates, or ask the coordinator for a larger map."
                )
                yield Problem(message, site.file, site.row)

    def withdraw_upload(self) -> None:
        """Deletes all that the company has sent."""
        self._store_upload(None, [])

    def _store_upload(self, upload: Upload | None, files: Sequence[SentFile]) -> None:
        """Stores an upload, or none, and brings `invitation` up to date."""
        self.storage.rounds.replace_upload(self._token, upload, files)
        self.invitation = replace(self.invitation, upload=upload)


Invited = Annotated[InvitedCompany, Depends()]


def _unpriced(fleet: Fleet | None) -> Iterator[Problem]:
    """A warning for each truck that has no price."""
    for truck in (truck for truck in fleet or () if not truck.priced):
        message = (
            f"{truck.name} has no price, so you may get nothing for its driving. Fill in cost_per_km, "
            "cost_per_hour or cost_per_day; write 0 if that is meant."
        )
        yield Problem(message, truck.file, truck.row)


def _for_a_company(problem: Problem) -> Problem:
    """The problem with its advice on addresses changed to what a company can do: give coordinates.

    Only the coordinator can place an address on the map, or add a list of known ones.
    """
    parts = (
        "fill in its coordinates" if isinstance(part, Option) and part.name == "addresses" else part
        for part in parts_of(problem.message)
    )
    return replace(problem, message=from_parts(parts))


def write_sent_files(
    files: Iterable[SentFile], reading: Mapping[str, Any], folder: Path, prefix: str = ""
) -> Inputs:
    """Writes a company's stored files into the folder, with prefixed names, and returns them as inputs."""
    paths: dict[str, list[Path]] = {"sites": [], "fleet": []}
    for file in files:
        (folder / file.kind).mkdir(parents=True, exist_ok=True)
        paths[file.kind].append(path := folder / file.kind / f"{prefix}{file.name}")
        path.write_bytes(file.content)
    return Inputs(site_files=tuple(paths["sites"]), fleet_files=tuple(paths["fleet"]), reading=reading)


def as_sent_by(inputs: Inputs, company: str) -> Inputs:
    """The inputs with all their files marked as this company's, whatever their rows say."""
    names = [path.name for path in (*inputs.site_files, *inputs.fleet_files)]
    return replace(inputs, senders=(Sender(company=company, files=names, reading={}, uploaded=""),))


def with_columns_by_file(inputs: Inputs, company: str) -> Inputs:
    """The inputs with each column choice naming its file, and without those that fit no file."""
    with _reading:
        return replace(inputs, reading=without_stale_columns(as_sent_by(inputs, company)).reading)
