"""What has come in for a round, as the inputs of a plan."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import filterfalse
from pathlib import Path

from carpool.model.site import company_key
from carpool.sites.columns.choices import split_key
from carpool.web.rounds.company_uploads import as_sent_by, with_columns_by_file, write_sent_files
from carpool.web.storage.rounds import Invitation, Round
from carpool.web.storage.tables import Storage
from carpool.web.uploads import FORBIDDEN
from carpool.web.values import Inputs, Refused

# With a file's own name, this stays within the 255 bytes that disks allow.
_LONGEST_LABEL_BYTES = 40


@contextmanager
def inputs_of_round(storage: Storage, round_: Round, given: Inputs) -> Iterator[Inputs]:
    """The inputs for planning a round: the companies' files, and then those that the coordinator has `given`.

    Companies that `given` leaves out are skipped. The files are on the disk until the block ends.
    """
    invited = {each.company for each in round_.invitations}
    with storage.folder.scratch() as folder:
        sent = [
            own
            for invitation, prefix in zip(round_.invitations, _prefixes(round_), strict=True)
            if invitation.company not in given.left_out
            if (own := _write_upload(storage, invitation, folder, prefix))
        ]
        if not sent:
            raise Refused(409, "There are no orders to plan yet. Wait for a company to upload its own.")
        every = [*sent, given]
        columns = {key: header for each in every for key, header in each.reading.get("columns", {}).items()}
        yield replace(
            given,
            site_files=tuple(path for each in every for path in each.site_files),
            fleet_files=tuple(path for each in every for path in each.fleet_files),
            reading={**given.reading, "columns": columns} if columns else given.reading,
            left_out=tuple(name for name in given.left_out if name not in invited),
            round_id=round_.id,
            senders=tuple(sender for each in sent for sender in each.senders),
        )


@contextmanager
def with_latest_uploads(storage: Storage, earlier: Inputs) -> Iterator[Inputs]:
    """Yields an earlier plan's inputs with the current uploads of its round's companies.

    If it has no round, or no upload has changed, they are yielded as they are. Otherwise the companies' files
    are on the disk only until the block ends.
    """
    round_ = storage.rounds.find(earlier.round_id)
    if round_ is None or not (
        changed := [each for each in round_.invitations if has_sent_since(each, earlier)]
    ):
        yield earlier
        return
    files = {sender["company"]: sender["files"] for sender in earlier.senders}
    replaced = tuple(name for each in changed for name in files.get(each.company, ()))
    columns = earlier.reading.get("columns", {})
    given = replace(
        coordinators_part(earlier),
        reading={
            **earlier.reading,
            "columns": {key: columns[key] for key in columns if not key.startswith(replaced)},
        },
        # Companies that were not in the earlier plan, and whose upload is not ready or link is revoked.
        left_out=tuple(
            each.company
            for each in changed
            if each.company not in files and (each.status != "ready" or not each.link)
        ),
    )
    with inputs_of_round(storage, round_, given) as inputs:
        yield replace(inputs, left_out=earlier.left_out)


def coordinators_part(inputs: Inputs) -> Inputs:
    """The inputs without what the invited companies sent."""
    held = {file.name for file in (*inputs.site_files, *inputs.fleet_files)}
    # An earlier release copied a company's trucks into the typed table, and dropped its fleet file.
    copied = {sender["company"] for sender in inputs.senders if not held.issuperset(sender["files"])}
    return replace(
        inputs,
        site_files=tuple(filterfalse(inputs.is_sent, inputs.site_files)),
        fleet_files=inputs.own_fleet_files,
        trucks=tuple(truck for truck in inputs.trucks if truck.get("company") not in copied),
        senders=(),
    )


def companies_sent_since(storage: Storage, planned: Inputs) -> list[str]:
    """The companies of the inputs' round, if any, whose upload is no longer the one in the inputs."""
    round_ = storage.rounds.find(planned.round_id)
    return [each.company for each in round_.invitations if has_sent_since(each, planned)] if round_ else []


def has_sent_since(invitation: Invitation, planned: Inputs) -> bool:
    """Whether the company has added, replaced or withdrawn its upload since the inputs were gathered."""
    times = {sender["company"]: sender["uploaded"] for sender in planned.senders}
    return times.get(invitation.company) != (invitation.upload and invitation.upload.time.isoformat())


def _write_upload(storage: Storage, invitation: Invitation, folder: Path, prefix: str) -> Inputs | None:
    """Writes a company's upload into the folder, and returns it as inputs; None if it has sent nothing.

    Each file's name gets the `prefix`.
    """
    upload, files = storage.rounds.upload_of(invitation)
    if upload is None:
        return None
    reading = {**upload.reading, "columns": _with_prefixed_files(upload.reading.get("columns", {}), prefix)}
    # A choice for all files must not reach the other companies'.
    inputs = with_columns_by_file(write_sent_files(files, reading, folder, prefix), invitation.company)
    (sender,) = as_sent_by(inputs, invitation.company).senders
    sender["reading"] = {option: value for option, value in reading.items() if option != "columns"}
    sender["uploaded"], sender["terms"] = upload.time.isoformat(), upload.terms
    return replace(inputs, senders=(sender,))


def _with_prefixed_files(columns: Mapping[str, str], prefix: str) -> dict[str, str]:
    """The column choices, with the prefix put before each file name in them."""
    return {prefix + key.strip() if split_key(key)[0] else key: header for key, header in columns.items()}


def _prefixes(round_: Round) -> Iterator[str]:
    """What each company's file names begin with in a plan, such as "(Bakery) ".

    None begins with another, so no file name can pass for another company's.
    """
    taken = set()
    for number, invitation in enumerate(round_.invitations, start=1):
        label = re.sub(r"[()#/\\]", "_", FORBIDDEN.sub("_", invitation.company))
        label = label.encode()[:_LONGEST_LABEL_BYTES].decode(errors="ignore")
        yield f"({label} #{number}) " if company_key(label) in taken else f"({label}) "
        taken.add(company_key(label))
