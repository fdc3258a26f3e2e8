"""What a funder asks about: the same equipment, tariff, grant and loan, when things go worse."""

from mgcore import words
from mgcore.language import msg, msg_n, with_id
from mgcore.project import Project, keys, with_values
from mgcore.studies.funding.budget import Budget, budget_of
from mgcore.studies.funding.funded import Funded
from mgcore.studies.funding.model import Model, Shock
from mgcore.studies.funding.plant import Plant, plant_of
from mgcore.studies.reliability.weather import dullest_year_case

# The English of each case's name is a released id. `reports.funding.case_label` gives the name that is shown.
ALL_THREE = msg("All three")


def dearer_fuel(project: Project) -> str:
    """The name of the case in which fuel costs more."""
    return msg("Fuel {share} dearer", share=words.percent(project.funding.downside_fuel, 0))


def dearer_grid(rise: float) -> str:
    """The name of the case in which the grid's price is higher by this share."""
    share = words.percent(rise, 0)
    return with_id(f"The grid is {share} dearer", msg("Power from the grid costs {share} more", share=share))


def downsides(chosen: Funded, planned: Budget) -> dict[str, Budget]:
    project, rerun = chosen.project, chosen.rerun
    terms, load, grid, plant = project.funding, project.load, project.utility, planned.model.plant

    def within(key: str, value: float) -> dict[str, float]:
        return {key: keys.spec_of(key).nearest(value)}

    dearer = with_values(
        project, within("generator.fuel_price", project.generator.fuel_price * (1 + terms.downside_fuel))
    )
    poorer = within("funding.collected", terms.collected * (1 - terms.downside_collected))
    slower = within("load.first_year_share", load.first_year_share / 2)
    slower |= within("load.ramp_years", load.ramp_years + terms.downside_connection_years)

    def case(ran: Plant = plant, changes: dict[str, float] | None = None, shock: Shock | None = None) -> Budget:
        varied = with_values(project, changes) if changes else project
        return budget_of(Model(varied, ran, planned.model.customers, shock), planned)

    collected, longer = words.percent(poorer["funding.collected"], 0), terms.downside_connection_years
    cases = {
        msg("Half the demand"): case(plant_of(project, rerun, 0.5)),
        dearer_fuel(project): case(plant_of(dearer, rerun)),
        msg("{share} of bills collected", share=collected): case(changes=poorer),
        ALL_THREE: case(plant_of(dearer, rerun, 0.5), poorer),
        msg_n("Connecting takes {n} year longer", "Connecting takes {n} years longer", longer): case(
            plant_of(with_values(project, slower), rerun)
        ),
    }
    cases |= {name: case(plant_of(dull, rerun)) for name, dull in dullest_year_case(project, chosen.design).items()}
    if planned.grant:
        late = terms.downside_grant_months
        name = msg_n("The grant is {n} month late", "The grant is {n} months late", late)
        cases[name] = case(shock=Shock(grant_late_months=late))
    fall, years = terms.downside_currency, terms.downside_grid_years
    name = msg("The currency falls by {share}", share=words.percent(fall, 0))
    cases[name] = case(shock=Shock(imports=1 / (1 - fall)))
    if plant.grid_bills.any():
        dearer = with_values(project, within("utility.price_per_kwh", grid.price_per_kwh * (1 + terms.downside_fuel)))
        name = dearer_grid(terms.downside_fuel)
        cases[name] = case(plant_of(dearer, rerun))
        if grid.source == "hours":
            weaker = with_values(project, {"utility.hours_a_day": grid.hours_a_day / 2})
            cases[msg("The grid is on for half as many hours")] = case(plant_of(weaker, rerun))
    elif years < project.finance.years:
        name = msg_n("The grid arrives after {n} year", "The grid arrives after {n} years", years)
        cases[name] = case(shock=Shock(grid_after_years=years))
    return cases
