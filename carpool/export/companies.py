"""What each company would drive alone, and its share of the plan: in distance, money and CO2."""

from decimal import Decimal

from carpool.export.carbon import Carbon, share_carbons
from carpool.export.spreadsheet import Cell, csv_bytes, fixed, kilometres, minutes
from carpool.planning import PlanData, Share

COLUMNS = (
    *("company", "sites", "routes", "alone_km", "share_km", "saving_km", "saving_percent", "alone_min"),
    *("alone_cost", "share_cost", "saving_cost", "alone_co2_kg", "share_co2_kg", "saving_co2_kg"),
    *("split", "share_error_km", "better_off_leaving", "statement"),
)
FLEET_COLUMNS = ("own_trucks_cost", "pays", "unserved", "note")


def companies_csv(plan: PlanData) -> bytes:
    splits = plan.fairness.splits if plan.fairness else ()
    header = [*COLUMNS]
    rows = [_row(plan, index, carbon) for index, carbon in enumerate(share_carbons(plan))]
    if plan.fleet or plan.unserved:
        header += FLEET_COLUMNS
        for share, row in zip(plan.companies, rows, strict=True):
            own_cost = None if share.share_cents is None else share.own_trucks_cents
            row += [_money(own_cost), _money(share.pays_cents), unserved_count(plan, share), share.note]
    for split in splits if len(splits) > 1 else ():
        name = split.method.replace("-", "_")
        header += [f"{name}_km", f"{name}_cost"]
        for index, row in enumerate(rows):
            row += [kilometres(split.metres[index]), _money(split.cents[index] if split.cents else None)]
    return csv_bytes([header, *rows])


def statement_name(index: int) -> str:
    """By the company's place in the plan's list, from 0: its name must not shape a path."""
    return f"statements/company-{index + 1:02d}.html"


def saving_fraction(share: Share) -> float:
    return share.saving_m / share.alone_m if share.alone_m else 0.0


def saving_cents(share: Share) -> int | None:
    if share.alone_cents is None or share.share_cents is None:
        return None
    return share.alone_cents - share.share_cents


def unserved_count(plan: PlanData, share: Share) -> int:
    return len({each.site for each in plan.unserved if each.site.company == share.company})


def share_error_m(plan: PlanData, index: int) -> int | None:
    """The standard error of a company's share, where coalitions were sampled."""
    errors = plan.fairness.splits[0].error_m if plan.fairness else None
    return errors[index] if errors else None


def _money(cents: int | None) -> Decimal | None:
    return None if cents is None else Decimal(int(cents)).scaleb(-2)


def _row(plan: PlanData, index: int, carbon: Carbon) -> list[Cell]:
    share, error_m = plan.companies[index], share_error_m(plan, index)
    distances = (share.alone_m, share.share_m, share.saving_m)
    return [
        share.company,
        share.sites,
        " ".join(map(str, share.route_ids)),
        *map(kilometres, distances),
        fixed(100 * saving_fraction(share), 1),
        minutes(share.alone_s),
        *map(_money, (share.alone_cents, share.share_cents, saving_cents(share))),
        *(fixed(kg, 3) for kg in carbon),
        plan.settings.split,
        None if error_m is None else kilometres(error_m),
        _better_off_leaving(plan, share),
        statement_name(index),
    ]


def _better_off_leaving(plan: PlanData, share: Share) -> str | None:
    """Never "no": the plan names only the group that gains most, and there may be others."""
    return "yes" if plan.fairness and share.company in plan.fairness.splits[0].leavers else None
