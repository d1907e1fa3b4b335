"""The files of a period's settlement: two tables for the coordinator, and a statement for each company."""

import os
from pathlib import Path

from carpool.errors import InputError, Problem
from carpool.export.describing.outcome import date_and_version
from carpool.export.describing.page_template import page_template
from carpool.export.disk.destination import INDEX
from carpool.export.disk.files import explaining_disk_errors, write_file
from carpool.export.disk.replacing import put_plan
from carpool.export.tables.companies import statement_name
from carpool.export.tables.spreadsheet import Cell, csv_bytes, fixed
from carpool.formatting import units_shown
from carpool.model.settings import SPLITS
from carpool.model.settlement import Settlement
from carpool.spelling import Option

ACCOUNTS, TRANSFERS = "settlement.csv", "transfers.csv"
_HEADER = ("company", "days", "alone", "share", "own_trucks", "pays")


def settlement_files(settlement: Settlement) -> dict[str, bytes]:
    """The content of each file, by name."""
    accounts: list[list[Cell]] = [
        [
            a.company,
            len(a.days),
            *map(_money, (a.alone_cents, a.share_cents, a.own_trucks_cents, a.pays_cents)),
        ]
        for a in settlement.accounts
    ]
    payments: list[list[Cell]] = [
        [payer, payee, _money(cents)] for payer, payee, cents in settlement.transfers
    ]
    files = {
        ACCOUNTS: csv_bytes([_HEADER, *accounts]),
        TRANSFERS: csv_bytes([("from", "to", "amount"), *payments]),
    }
    template = page_template("carpool.export.statements", "period.html")
    with units_shown(miles=False, currency=settlement.currency):
        for index, account in enumerate(settlement.accounts):
            # The template is handed nothing of the other companies but the payments with this one.
            files[statement_name(index)] = template.render(
                account=account,
                days=[(date_and_version(plan), share) for plan, share in account.days],
                dates=sorted(filter(None, (plan.settings.date for plan, _ in account.days))),
                is_shared=any(len(plan.companies) > 1 for plan, _ in account.days),
                methods=[
                    SPLITS[name] for name in dict.fromkeys(plan.settings.split for plan, _ in account.days)
                ],
                transfers=[each for each in settlement.transfers if account.company in each[:2]],
            ).encode(errors="replace")
    return files


def write_settlement(settlement: Settlement, folder: str | os.PathLike[str]) -> Path:
    """Creates the folder, or replaces the settlement in it. Raises InputError if a file is in the way."""
    path, files = Path(folder).expanduser(), settlement_files(settlement)
    if not path.is_dir():
        put_plan(files, folder)
        return path
    with explaining_disk_errors(folder):
        earlier = [
            each
            for each in (path / ACCOUNTS, path / TRANSFERS, *path.glob("statements/company-*.html"))
            if each.exists()
        ]
        header = csv_bytes([_HEADER])
        is_settlement = (path / ACCOUNTS).is_file() and (path / ACCOUNTS).read_bytes().startswith(header)
        if (path / INDEX).exists() or (earlier and not is_settlement):
            message = (
                f"holds files that a settlement would replace. Choose another folder with {Option('out')}."
            )
            raise InputError(Problem(message, str(folder)))
        for name, content in files.items():
            write_file(path / name, content)
        for stale in set(earlier) - {path / name for name in files}:
            stale.unlink()
    return path


def _money(cents: int) -> Cell:
    return fixed(cents / 100, 2)
