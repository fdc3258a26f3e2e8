"""What an analyst should be told about a budget."""

import math
from collections.abc import Iterator

import numpy as np

from mgcore import words
from mgcore.engine import returns
from mgcore.language import advice, joined, msg, msg_n
from mgcore.studies.funding.budget import Budget


def _cash_warnings(base: Budget) -> Iterator[str]:
    model, currency = base.model, base.model.finance.currency
    if base.grant_needed > base.capital:
        enough = model.tariff_for(base.capital)
        yield joined(
            msg(
                "The grant needed is more than the whole capital cost, because sales do not cover running costs "
                "and replacements. Few funders pay for these costs."
            ),
            msg("A tariff of {tariff} would cover them.", tariff=words.price(enough, currency))
            if math.isfinite(enough)
            else "",
        )
    if base.cash_runs_out_year is not None:
        billed = (model.terms.collected * model.index * model.connected * 12 * base.connections).cumsum()
        lacking = -model.cash_held(model.terms.tariff, base.grant)
        charge = (lacking[billed > 0] / billed[billed > 0]).max()
        yield msg(
            "Cash runs out in year {year}. To prevent that, the project needs {shortfall} more at the start, "
            "or each customer must pay {charge} more per month, before tax.",
            year=base.cash_runs_out_year,
            shortfall=words.money(base.cash_shortfall, currency),
            charge=words.amount(charge, currency, 2),
        )


def _low_cover(base: Budget, largest: float) -> str:
    model, year = base.model, base.years["Cover"].idxmin()
    unsaved = model.renewals[year] and not model.terms.replacement_reserve
    return joined(
        msg(
            "In year {year}, the debt service cover (DSCR) is {cover}, "
            "which is below the lender's minimum of {minimum}.",
            year=year,
            cover=words.short(base.lowest_cover, 2),
            minimum=float(model.terms.least_cover),
        ),
        msg("The largest loan that meets this minimum is {loan}.", loan=words.money(largest, model.finance.currency))
        if largest
        else msg("No loan is small enough to meet this minimum."),
        msg("A reserve for replacements would spread that year's cost over several years.") if unsaved else "",
    )


def funding_warnings(base: Budget, largest: float) -> Iterator[str]:
    """`largest` is the largest loan that keeps the lender's minimum cover."""
    project, terms = base.model.inputs, base.model.terms
    rates = [words.percent(rate) for rate in returns.internal_rates(np.array(base.cash_flow)) if -0.3 < rate < 10]
    if math.isnan(base.project_irr) and base.grant < base.capital:
        yield msg(
            "The project has no internal rate of return (IRR), because no discount rate brings its "
            "net present value (NPV) to zero."
        )
    if len(rates) > 1 and base.grant < base.capital:
        yield msg(
            "The cash flow has more than one internal rate of return (IRR): {rates}. "
            "Its net present value (NPV) is a better guide.",
            rates=words.listing(rates),
        )
    yield from _cash_warnings(base)
    if not base.model.for_each_tariff.any():
        yield msg("Every group of customers has its own tariff, so no single cost-reflective tariff can be calculated.")
    if base.lowest_cover < terms.least_cover - 1e-9:
        yield _low_cover(base, largest)
    if base.unmet_fraction > project.sizing.most_unmet and not project.load.with_losses:
        yield joined(
            msg(
                "With distribution losses, unmet demand is {share}, which is above the limit.",
                share=words.percent(base.unmet_fraction),
            ),
            advice("To size the plant for these losses, turn on load.with_losses on the page “Site and load”."),
        )
    if not base.model.customers.counted:
        yield joined(
            msg_n(
                "The number of customers is not known, so {n} connection is assumed, which uses 1 kWh per day.",
                "The number of customers is not known, so {n} connections are assumed, which each use 1 kWh per day.",
                base.connections,
            ),
            advice("Enter the number of connections (funding.connections)."),
        )
    if base.loan > 0 and terms.loan_years > project.finance.years:
        yield msg("The loan's term is longer than the project's life, so the loan is repaid over the project's life.")
    if base.loan > 0 and terms.grace_years >= min(terms.loan_years, project.finance.years):
        yield msg("The grace period is as long as the loan's term, so the whole loan is repaid in its last year.")
