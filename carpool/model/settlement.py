"""A period's settlement: what each company's days come to, and the payments that clear them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from carpool.errors import InputError, Problem
from carpool.formatting import listed
from carpool.model.plan import Plan
from carpool.model.shares import Share
from carpool.model.site import company_key
from carpool.spelling import Option

# Who is paid for the trucks that have no owner.
HIRED_TRUCKS = "Hired trucks"


class Transfer(NamedTuple):
    """One payment."""

    payer: str
    payee: str
    cents: int


@dataclass(frozen=True)
class Account:
    """One company's days in a period: each plan with the company's share of it."""

    company: str
    days: tuple[tuple[Plan, Share], ...]

    @property
    def alone_cents(self) -> int:
        """What it would have paid on its own."""
        return sum(share.alone_cents or 0 for _, share in self.days)

    @property
    def share_cents(self) -> int:
        """Its part of the days' cost."""
        return sum(share.share_cents or 0 for _, share in self.days)

    @property
    def own_trucks_cents(self) -> int:
        """What its own trucks cost, which it has borne already."""
        return sum(share.own_trucks_cents for _, share in self.days)

    @property
    def pays_cents(self) -> int:
        """Its share less its own trucks; negative if it receives."""
        return self.share_cents - self.own_trucks_cents


@dataclass(frozen=True)
class Settlement:
    """The bill of several days: the plan that counts for each, the companies' accounts and the payments."""

    plans: tuple[Plan, ...]
    accounts: tuple[Account, ...]
    transfers: tuple[Transfer, ...]
    currency: str | None
    warnings: tuple[str, ...]


def last_versions(named: Mapping[str, Plan]) -> tuple[list[Plan], list[str]]:
    """Of plans by name, each date's last version, and warnings. Raises InputError if that is unclear."""
    by_date: dict[str | None, dict[str, Plan]] = defaultdict(dict)
    for name, plan in named.items():
        if plan.cost_cents is None:
            message = (
                f"this plan has no prices. Make it again with {Option('cost_per_km')} or a fleet with prices."
            )
            raise InputError(Problem(message, name))
        if plan not in by_date[plan.settings.date].values():
            by_date[plan.settings.date][name] = plan
    undated, chosen, warnings = by_date.pop(None, {}), [], []
    if len(undated) > 1 and any(plan.version > 1 for plan in undated.values()):
        raise InputError(
            f"{listed(list(undated))} have no date, so nothing tells which are versions of one day. "
            f"Give only each day's last version, made with a {Option('date')}."
        )
    if len(undated) > 1:
        warnings.append(f"{listed(list(undated))} have no date, so each counts as a day of its own.")
    for date, plans in sorted(by_date.items(), key=lambda item: item[0] or ""):
        ranks = {name: (plan.is_over, plan.version) for name, plan in plans.items()}
        last = [name for name in plans if ranks[name] == max(ranks.values())]
        if len(last) > 1:
            version = plans[last[0]].version
            raise InputError(
                f"{listed(last)} are each version {version} of {date}. Give the one that was driven."
            )
        chosen.append(plans[last[0]])
    chosen += undated.values()
    warnings += [
        f"The plan for {plan.settings.date or 'one day'} was made while its trucks were out. "
        f"To bill the day as it was driven, close it with {Option('now', 'end')}."
        for plan in chosen
        if plan.so_far and not plan.is_over
    ]
    return chosen, warnings


def settlement_of(plans: Sequence[Plan], currency: str | None, warnings: Sequence[str] = ()) -> Settlement:
    """The settlement of priced plans, one for each day. Raises InputError if their currencies differ."""
    currencies = sorted(set(filter(None, [currency, *(plan.settings.currency for plan in plans)])))
    if len(currencies) > 1:
        raise InputError(
            f"Nothing is converted, and there is money in {listed(currencies)}. Settle each by itself."
        )
    days: dict[str, list[tuple[Plan, Share]]] = defaultdict(list)
    owed = Counter[str]()
    for plan in plans:
        for share in plan.companies:
            days[company_key(share.company)].append((plan, share))
        for route in (route for route in plan.routes if not route.truck.company):
            owed[route.truck.hired_from or HIRED_TRUCKS] += route.cost_cents or 0
    accounts = tuple(Account(own[0][1].company, tuple(own)) for own in days.values())
    # A company may hire its truck out on a day when it has no orders.
    names = {company_key(account.company): account.company for account in accounts}
    balances = Counter({account.company: account.pays_cents for account in accounts})
    for owner, cents in owed.items():
        balances[names.get(company_key(owner), owner)] -= cents
    return Settlement(
        tuple(plans), accounts, tuple(transfers(balances)), next(iter(currencies), None), tuple(warnings)
    )


def transfers(balances: Mapping[str, int]) -> Iterator[Transfer]:
    """Payments that clear what each owes, or is owed if that is negative. They are fewer than the parties.

    Two who owe and are owed the same settle between them. Else the largest debt meets the largest claim.
    """
    debts = {name: cents for name, cents in balances.items() if cents > 0}
    claims = {name: -cents for name, cents in balances.items() if cents < 0}
    while debts and claims:
        pairs = ((payer, payee) for payer in debts for payee in claims)
        payer, payee = max(
            pairs, key=lambda two: (debts[two[0]] == claims[two[1]], debts[two[0]], claims[two[1]])
        )
        yield Transfer(payer, payee, cents := min(debts[payer], claims[payee]))
        for side, name in ((debts, payer), (claims, payee)):
            side[name] -= cents
            if not side[name]:
                del side[name]
