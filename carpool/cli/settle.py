"""The command `carpool settle`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from carpool import api
from carpool.cli.console import show, show_table, warn
from carpool.cli.flags import as_flag
from carpool.export.settlement import ACCOUNTS, TRANSFERS
from carpool.formatting import counted, money, settlement, units_shown
from carpool.spelling import spelled


def settle(
    plans: Annotated[list[Path], Argument(metavar="PLAN_DIR...", help="Plan folders, or folders of those.")],
    out: Annotated[
        Path, Option(metavar="DIR", help="The folder to write. An earlier settlement is replaced.")
    ],
    **given: Any,
) -> None:
    """Settle a period: one statement for each company, and few payments."""
    made = api.settle(plans, **given)
    made.write(out)
    warn(spelled(made.warnings, as_flag))
    with units_shown(miles=False, currency=made.currency):
        show(f"{counted(len(made.plans), 'day')} for {counted(len(made.accounts), 'company', 'companies')}.")
        show()
        rows = [
            (
                *(each.company, str(len(each.days))),
                *map(money, (each.alone_cents, each.share_cents, each.own_trucks_cents)),
                settlement(each.pays_cents),
            )
            for each in made.accounts
        ]
        show_table([("Company", "Days", "Alone", "Share", "Own trucks", "To settle"), *rows], "<>>>>>")
        show()
        for payer, payee, cents in made.transfers:
            show(f"{payer} pays {payee} {money(cents)}.")
    show()
    show(f"Tables:  {out / ACCOUNTS} and {out / TRANSFERS}")
    show(f"To send: statements in {out / 'statements'}")
