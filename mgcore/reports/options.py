"""The options for a lower grant, the package and the conditions of a request, in sentences and tables."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from mgcore import words
from mgcore.errors import InputError
from mgcore.inputs.demand import daily_kwh
from mgcore.language import joined, msg, say, tr, tr_n, worded
from mgcore.project import Project, keys
from mgcore.project.applying import earlier_values
from mgcore.project.options import OPTIONS
from mgcore.reports.funding import label_of
from mgcore.studies.options.study import WORTH, Option, OptionsStudy

NOT_AGREED = msg(
    "The request depends on these conditions. They are assumptions, and this proposal has no proof of them."
)
_PLAIN = {
    "duty_relief": msg("The government waives import duty and VAT on all equipment."),
    "shared_costs": msg("The operator runs other sites nearby, which share the costs of staff and development."),
    "cheaper_money": msg("Investors or lenders accept a lower return."),
    "businesses": msg("More businesses open, and use power in the daytime."),
    "anchor": msg("A telecom company signs a contract to buy power for its tower."),
    "connection_fee": msg("Each customer pays a connection fee."),
    "monthly_charge": msg("Each customer pays a monthly charge."),
    "tariff": msg("The regulator and the customers accept a higher tariff."),
    "small_generator": msg(
        "The plant may have a small generator or none, so it cannot supply the whole village if the battery fails."
    ),
    "no_generator": msg("There is no generator, so the village has no backup on cloudy days or after a failure."),
    "lower_service": msg("Customers accept more hours without power, and there is no full backup."),
    "dense_core": msg("The farthest homes get a solar home system instead of a connection."),
    "stages": msg("Some of the equipment is bought later, and the money for it has to be raised at that time."),
}


def _with_figures(project: Project, name: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> str:
    """The sentence with the option's figures. It raises KeyError where the input that it quotes is not changed."""
    currency = project.finance.currency
    match name:
        case "shared_costs":
            key = "funding.staff_per_year"
            return tr(
                "The operator runs other sites nearby, which saves {share} of the costs of staff and development.",
                share=words.percent(1 - new[key] / old[key], 0),
            )
        case "cheaper_money":
            key = "funding.required_return" if "funding.required_return" in new else "finance.discount_rate"
            return tr(
                "Investors accept a yearly return of {new} instead of {old}.",
                new=words.percent(new[key]),
                old=words.percent(old[key]),
            )
        case "businesses":
            return tr_n(
                "{n} new business opens, and uses power in the daytime.",
                "{n} new businesses open, and use power in the daytime.",
                new["load.customers.larger_business"] - old["load.customers.larger_business"],
            )
        case "anchor":
            use = words.amount(daily_kwh(project.load, "telecom_tower"), "kWh")
            return tr("A telecom company signs a contract to buy {energy} per day for its tower.", energy=use)
        case "connection_fee":
            fee = words.money(new["funding.connection_fee"], currency)
            return tr("Each customer pays a connection fee of {amount}.", amount=fee)
        case "monthly_charge":
            charge = words.money(new["funding.monthly_charge"], currency)
            return tr("Each customer pays a monthly charge of {amount}.", amount=charge)
        case "tariff":
            before, after = (words.price(values["funding.tariff"], currency) for values in (old, new))
            return tr(
                "The regulator and the customers accept a tariff of {new} instead of {old}.", new=after, old=before
            )
        case "lower_service":
            unmet = words.percent(new["sizing.max_unmet"], 0)
            return tr("Customers accept unmet demand of up to {share}, and there is no full backup.", share=unmet)
        case "dense_core":
            return tr_n(
                "{n} home, the farthest from the plant, gets a solar home system instead of a connection.",
                "{n} homes, the farthest from the plant, get a solar home system instead of a connection.",
                new["funding.home_systems"],
            )
    return worded(_PLAIN[name])


def _sentence(project: Project, name: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> str:
    with suppress(KeyError, TypeError, ZeroDivisionError):  # a record may have been edited by hand
        return _with_figures(project, name, old, new)
    return worded(_PLAIN[name])


def what_it_takes(project: Project, option: Option) -> str:
    return _sentence(project, option.name, {key: keys.value_of(project, key) for key in option.changes}, option.changes)


def conditions(project: Project) -> dict[str, str]:
    """By the name of each applied option: what must come true."""
    found = {}
    for name in project.applied.names:
        try:
            old = earlier_values(project, name)
        except InputError:
            old = {}
        found[name] = _sentence(project, name, old, {key: keys.value_of(project, key) for key in old})
    return found


def saving(project: Project, study: OptionsStudy, option: Option) -> str:
    currency, saved = project.finance.currency, study.saving(option)
    if abs(saved) <= WORTH * study.now.grant_needed:
        effect = tr("This option makes almost no difference to the grant.")
    elif saved < 0:
        effect = tr("This option raises the grant by {amount}.", amount=words.money(-saved, currency))
    else:
        effect = tr("This option lowers the grant by {amount}.", amount=words.money(saved, currency))
    each = tr("The grant per connection is then {amount}.", amount=words.money(option.grant_per_connection, currency))
    return f"{effect} {each}"


def what_it_asks(project: Project, now: Option, option: Option) -> str:
    """What changes for the villagers."""
    currency, said = project.finance.currency, []
    if option.people_left_out > now.people_left_out:
        people = round(option.people_left_out - now.people_left_out)
        said.append(tr_n("About {n} person gets no connection.", "About {n} people get no connection.", people))
    elif option.home_bill > 1.01 * now.home_bill:
        bill, before = (words.money(each.home_bill, currency) for each in (option, now))
        said.append(tr("A home pays {new} per month instead of {old}.", new=bill, old=before))
    if option.home_kwh < 0.95 * now.home_kwh:
        said.append(tr("A home uses {share} less energy.", share=words.percent(1 - option.home_kwh / now.home_kwh, 0)))
    if option.hours_without_power > now.hours_without_power:
        said.append(
            tr_n(
                "In the worst year, some or all of the demand is not met for {n} hour.",
                "In the worst year, some or all of the demand is not met for {n} hours.",
                option.hours_without_power,
            )
        )
    return " ".join(said)


def package_verdict(project: Project, study: OptionsStudy) -> str:
    currency = project.finance.currency
    if study.limit is None or study.together is None:
        return tr(
            "Enter the funder's limit per connection. "
            "mgcore then finds the package of options that meets the limit with the mildest changes."
        )
    each, limit = (words.money(amount, currency) for amount in (study.together.grant_per_connection, study.limit))
    if study.package == []:
        return tr(
            "The project needs a grant of {amount} per connection. That is within the limit of {limit}.",
            amount=each,
            limit=limit,
        )
    if study.package:
        return tr(
            "This package of options brings the grant to {amount} per connection. That is within the limit of {limit}.",
            amount=each,
            limit=limit,
        )
    nearest = study.together
    item, cost = max(nearest.costs.items(), key=lambda pair: pair[1])
    return tr(
        "No package of the allowed options meets the limit of {limit} per connection. "
        "The nearest package needs {amount} per connection, which leaves a total funding gap of {gap}. "
        "Its largest cost is “{item}”, at {cost} per connection.",
        limit=limit,
        amount=each,
        gap=words.money(study.gap * nearest.connections, currency),
        item=label_of(item),
        cost=words.money(cost / nearest.connections, currency),
    )


def not_offered(name: str, reason: str) -> str:
    """Why the option with this name cannot apply."""
    return joined(msg("The option “{option}” is not available.", option=OPTIONS[name]), reason)


def table(project: Project, study: OptionsStudy) -> pd.DataFrame:
    currency = project.finance.currency
    rows = [
        {
            tr("Option"): say(OPTIONS[option.name]) if option.name in OPTIONS else tr("As planned"),
            words.heading(tr("Grant saved"), currency): round(study.saving(option), 2),
            words.heading(tr("Grant per connection"), currency): option.grant_per_connection,
            words.heading(tr("A home's monthly bill"), currency): option.home_bill,
            words.heading(tr("A home's use"), "kWh/month"): option.home_kwh,
            tr("People with no connection"): round(option.people_left_out),
            tr("Hours without full power"): option.hours_without_power,
        }
        for option in (study.now, *study.options)
    ]
    return pd.DataFrame(rows).dropna(axis="columns", how="all")


def programme_label(programme: Mapping[str, Any]) -> str:
    return words.labelled(
        words.amount(programme["dollars"], "USD"), f"{say(programme['name'])}, {say(programme['date'])}"
    )
