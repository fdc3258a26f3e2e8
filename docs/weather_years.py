"""Print the tables of bad-years.md from the real files: `python -m docs.weather_years`."""

import numpy as np

import mgcore
from benchmarks.weather_years import NO_GENERATOR, SITES, village
from mgcore.hours import MONTH_OF_DAY, by_day, monthly_mean
from mgcore.inputs.weather import weather_years
from mgcore.inputs.weather_years import years_of

SEEDS = range(1, 9)
SPELL_DAYS = (3, 7, 14)


def _pv_per_kw(project: mgcore.Project) -> np.ndarray:
    return np.array([year.sources["pv"] for year in years_of(project).years])


def capital_for_ten_years(site: str, settings: dict) -> str:
    """Against a design for one year alone: the year that asks for least, the median, and the one that asks for most."""
    project = village(*SITES[site], settings)
    designs = [mgcore.size(mgcore.with_values(project, {"weather.only_year": y.year})) for y in years_of(project).years]
    designs.sort(key=lambda result: result.capital)
    capital, alone = mgcore.size(project).capital, np.quantile([each.capital for each in designs], [0, 0.5, 1])
    unmet = mgcore.simulate(mgcore.with_values(project, designs[0].design.as_settings())).worst_unmet_fraction
    lenient = mgcore.size(mgcore.with_values(project, {"sizing.limits_hold_in": "nine-in-ten"})).capital
    more = " | ".join(f"{100 * (capital / each - 1):+.1f} %" for each in alone)
    return f"{capital:,.0f} | {more} | {100 * unmet:.1f} % | {100 * (lenient / capital - 1):+.1f} %"


def synthetic_twin(real: mgcore.Project) -> mgcore.Project:
    """On monthly means. Where the file has no sunlight on the horizontal, they are fitted to its PV output."""
    sunlight = np.mean([year.ghi_w_m2 for year in weather_years(real.site, real.weather)], axis=0)
    means = {"weather.monthly_temp_c": [25] * 12, "weather.monthly_ghi_kwh_m2_day": 0.024 * monthly_mean(sunlight)}
    if sunlight.any():
        return mgcore.with_values(real, means | {"weather.temp_daily_swing_c": 0})
    wanted, guess = monthly_mean(_pv_per_kw(real).mean(axis=0)), np.array([1, 2, 3, 4, 5, 5, 5, 5, 3, 2, 1, 1.0])
    for _ in range(8):
        means = {"weather.monthly_temp_c": [10] * 12, "weather.monthly_ghi_kwh_m2_day": guess, "pv.tilt_deg": 36}
        twin = mgcore.with_values(real, means | {"weather.synthetic_years": 30})
        guess = guess * (wanted / monthly_mean(_pv_per_kw(twin).mean(axis=0))) ** 0.6
    return twin


def dullest_spells(project: mgcore.Project) -> list[float]:
    """Of any year: the PV output of so many days in a row, as a share of their months' means."""
    days = np.array([by_day(year).sum(axis=1) for year in _pv_per_kw(project)])
    usual = (np.bincount(MONTH_OF_DAY, days.mean(axis=0)) / np.bincount(MONTH_OF_DAY))[MONTH_OF_DAY]
    return [np.lib.stride_tricks.sliding_window_view(days / usual, n, axis=1).mean(axis=2).min() for n in SPELL_DAYS]


def drawn(project: mgcore.Project, count: int) -> list[mgcore.Project]:
    return [mgcore.with_values(project, {"weather.synthetic_years": count, "weather.seed": seed}) for seed in SEEDS]


def main() -> None:
    for site in SITES:
        for kind, settings in (("no generator", NO_GENERATOR), ("full backup", {})):
            print(f"| {site}, {kind} | {capital_for_ten_years(site, settings)} |")
    for site, place in SITES.items():
        twin = synthetic_twin(real := village(*place, NO_GENERATOR))
        for name, projects in (("ten real years", [real]), *((f"{n} synthetic", drawn(twin, n)) for n in (3, 1))):
            spells = " | ".join(f"{share:.2f}" for share in np.mean([*map(dullest_spells, projects)], axis=0))
            print(f"| {site}, {name} | {spells} | {np.mean([mgcore.size(each).capital for each in projects]):,.0f} |")
    for place in ((-13.2, 31.4), (6.1, 7.4)):
        for count in (1, 2, 3, 5, 10):
            tropical = drawn(mgcore.new_project("Made up", *place, 200, usual_mix=True), count)
            lcoe = [mgcore.size(each).lcoe for each in tropical]
            capital = [mgcore.size(mgcore.with_values(each, NO_GENERATOR)).capital for each in tropical]
            spread = (f"{100 * np.std(each, ddof=1) / np.mean(each):.1f} %" for each in (lcoe, capital))
            print(f"| {place}, {count} years | {' | '.join(spread)} | {np.mean(capital):,.0f} |")


if __name__ == "__main__":
    main()
