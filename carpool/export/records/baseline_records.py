"""The record of plan.json for what its bill is measured against."""

from collections.abc import Sequence
from dataclasses import asdict

from carpool.export.records.day_records import Record
from carpool.model import Baseline, Baselines


def baselines_record(baselines: Baselines, companies: Sequence[str]) -> Record:
    """The record of a plan's baselines. Lists of numbers are text, or each would take a line of the file."""
    alone = {
        company: asdict(each) | {"trips": [[truck, _as_text(stops)] for truck, stops in each.trips]}
        for company, each in baselines.by_company.items()
    }
    number = {company: index for index, company in enumerate(companies)}
    coalitions = {
        _as_text(sorted(number[name] for name in members)): costs
        for members, costs in baselines.by_coalition.items()
    }
    return {"companies": alone, "coalitions": coalitions}


def baselines_from(record: Record | None, companies: Sequence[str]) -> Baselines:
    """The baselines of a `baselines_record`; none for a plan of an earlier release."""
    if not record:
        return Baselines()

    def baseline(stored: Record) -> Baseline:
        trips = tuple((truck, _numbers(stops)) for truck, stops in stored["trips"])
        fields: Record = (
            stored | {"trips": trips} | {name: tuple(stored[name]) for name in ("places", "left_out")}
        )
        return Baseline(**fields)

    return Baselines(
        {company: baseline(each) for company, each in record["companies"].items()},
        {
            frozenset(companies[index] for index in _numbers(members)): (metres, cents)
            for members, (metres, cents) in record["coalitions"].items()
        },
    )


def _as_text(numbers: Sequence[int]) -> str:
    return " ".join(map(str, numbers))


def _numbers(text: str) -> tuple[int, ...]:
    return tuple(map(int, text.split()))
