"""companies.csv: what each company would drive alone, and its share of the plan."""

from carpool.export.spreadsheet import Cell, csv_bytes, fixed, kilometres, minutes
from carpool.planning import PlanData, Share

COLUMNS = ("company", "sites", "routes", "alone_km", "share_km", "saving_km", "saving_percent", "alone_min")


def companies_csv(plan: PlanData) -> bytes:
    return csv_bytes([COLUMNS, *map(_row, plan.companies)])


def saving_fraction(share: Share) -> float:
    return share.saving_m / share.alone_m if share.alone_m else 0.0


def _row(share: Share) -> list[Cell]:
    return [
        share.company,
        share.sites,
        " ".join(map(str, share.route_ids)),
        kilometres(share.alone_m),
        kilometres(share.share_m),
        kilometres(share.saving_m),
        fixed(100 * saving_fraction(share), 1),
        minutes(share.alone_s),
    ]
