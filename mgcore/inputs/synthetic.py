"""Synthetic hourly years from twelve monthly means. Over all the years, every monthly mean is kept."""

import numpy as np
from scipy import optimize, special

from mgcore import words
from mgcore.errors import InputError
from mgcore.hours import (
    DAYS,
    DAYS_IN_MONTH,
    HOUR_OF_DAY,
    HOURS,
    MONTH_OF_DAY,
    MONTH_OF_HOUR,
    Array,
    by_day,
    monthly_mean,
)
from mgcore.inputs.dull_spells import years_that_stand_for
from mgcore.language import advice, joined, msg
from mgcore.models.sun import Sun
from mgcore.project.site import Weather

# Graham's method works on the clearness index: sunlight on the ground over that above the atmosphere.
DAILY_PERSISTENCE = 0.29
LONG_RECORD_PERSISTENCE = 0.37  # where months differ between years: 0.38 and 0.36 in two real records of ten years
HOURLY_PERSISTENCE = 0.54
CLEAREST_DAY = 0.864
DULLEST_DAY = 0.05
OVERCAST_DAY = 0.1  # assumed. The dullest day of ten real years at Monterey had 0.12
CLEAREST_HOUR = 0.9
CLEAREST_MONTH = 0.85
TWILIGHT_KWH_M2_DAY = 0.1  # what a month of polar night may hold with the sun below the horizon
TROPICS_TO_TEMPERATE_DEG = (23.44, 35.0)  # assumed: the two distributions are blended across this belt
STILL_AIR_M_S = 1.0  # assumed, to cool the panels where the wind is not known
DRAWN_YEARS = 440  # of days, from which a few are chosen
_ALONG = (np.arange(400) + 0.5) / 400


def _persistent_noise(rng: np.random.Generator, count: int, persistence: float) -> Array:
    """Standard normal values, each correlated with the one before."""
    values = rng.standard_normal(count).tolist()
    fresh = (1 - persistence**2) ** 0.5
    for index in range(1, count):
        values[index] = persistence * values[index - 1] + fresh * values[index]
    return np.array(values)


def _even_quantiles(noise: Array) -> Array:
    """Quantiles in the noise's order but evenly spread, so that one draw is a typical one."""
    return (noise.argsort().argsort() + 0.5) / len(noise)


def _ratio(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)


def _daily_cycle(peak_hour: float) -> Array:
    return np.cos(2 * np.pi * (HOUR_OF_DAY + 0.5 - peak_hour) / 24)


def sunlight_w_m2(weather: Weather, sun: Sun, latitude: float) -> Array:
    """Global horizontal irradiance, by year and hour. Graham's method draws each day's clearness, then each hour's."""
    rng = np.random.default_rng([weather.seed, 1])
    outer_w_m2 = sun.outer_horizontal_w_m2
    monthly = _monthly_clearness(np.array(weather.monthly_ghi_kwh_m2_day), outer_w_m2)
    if weather.synthetic_years == 1:
        noise = _persistent_noise(rng, DAYS, DAILY_PERSISTENCE)
        quantiles = np.concatenate([_even_quantiles(noise[month == MONTH_OF_DAY]) for month in range(12)])
        daily = _clearness_at(quantiles[None], monthly, latitude, 0)
    else:
        drawn = _clearness_at(special.ndtr(_noise_by_year(rng)), monthly, latitude, OVERCAST_DAY)
        daily = drawn[years_that_stand_for(drawn * by_day(outer_w_m2).sum(axis=1), weather.synthetic_years)]
    ghi_w_m2 = np.array([_hours_of(days, sun, rng) for days in daily])
    wanted_w_m2 = monthly * monthly_mean(outer_w_m2)
    # Of several years, the dullest is the first. It stays as it is, and the others make up the monthly means.
    fixed, free = np.split(ghi_w_m2, [len(daily) > 1])
    rest_w_m2 = np.maximum(0, len(daily) * wanted_w_m2 - monthly_mean(fixed.sum(axis=0)))
    for years, total_w_m2 in [(free, rest_w_m2), *[(ghi_w_m2, len(daily) * wanted_w_m2)] * len(fixed)]:
        for _ in range(8):  # capping the brightest hours takes a little, which the next pass gives back
            years *= _ratio(total_w_m2, monthly_mean(years.sum(axis=0)))[MONTH_OF_HOUR]
            np.minimum(years, CLEAREST_HOUR * outer_w_m2, out=years)
    return ghi_w_m2


def _noise_by_year(rng: np.random.Generator) -> Array:
    """As `_persistent_noise`, for the days of many years at once."""
    days = rng.standard_normal((DAYS, DRAWN_YEARS))
    for day in range(1, DAYS):
        days[day] = LONG_RECORD_PERSISTENCE * days[day - 1] + (1 - LONG_RECORD_PERSISTENCE**2) ** 0.5 * days[day]
    return days.T


def _clearness_at(quantiles: Array, monthly: Array, latitude: float, floor: float) -> Array:
    """By year and day."""
    days = (quantiles[:, month == MONTH_OF_DAY] for month in range(12))
    return np.hstack([_daily_clearness(*month, latitude, floor) for month in zip(monthly, days, strict=True)])


def _hours_of(daily: Array, sun: Sun, rng: np.random.Generator) -> Array:
    """One year's irradiance, from the clearness of its days."""
    outer_w_m2 = sun.outer_horizontal_w_m2
    ghi_w_m2 = _hourly_clearness(np.repeat(daily, 24), sun.cos_zenith, rng) * outer_w_m2
    return ghi_w_m2 * np.repeat(_ratio(daily * by_day(outer_w_m2).sum(axis=1), by_day(ghi_w_m2).sum(axis=1)), 24)


def _monthly_clearness(ghi_kwh_m2_day: Array, outer_w_m2: Array) -> Array:
    outer_kwh_m2_day = monthly_mean(outer_w_m2) * 24 / 1000
    most_kwh_m2_day = CLEAREST_MONTH * outer_kwh_m2_day
    month = int(np.argmax(ghi_kwh_m2_day - most_kwh_m2_day))
    if ghi_kwh_m2_day[month] > most_kwh_m2_day[month] + TWILIGHT_KWH_M2_DAY:
        raise InputError(
            joined(
                msg(
                    "weather.monthly_ghi_kwh_m2_day has {sunlight} for {month}, but at this latitude even a cloudless "
                    "month gives at most {limit}.",
                    sunlight=float(ghi_kwh_m2_day[month]),
                    month=words.month(month),
                    limit=words.amount(most_kwh_m2_day[month], "kWh/m²/day"),
                ),
                advice("Enter this site's own monthly means, or check site.latitude."),
            )
        )
    return np.minimum(CLEAREST_MONTH, _ratio(ghi_kwh_m2_day, outer_kwh_m2_day))


def _daily_clearness(month_mean: float, quantiles: Array, latitude: float, floor: float) -> Array:
    """Daily clearness at these quantiles of a month. Outside the tropics, no day is under `floor`.

    Graham's choice, Hollands and Huget's distribution, was fitted to temperate skies. In the tropics
    it doubles the real spread between days, so Saunier's is used there.
    """
    month_mean = max(month_mean, DULLEST_DAY + 0.01)
    temperate = _tilted_quantiles(1 - _ALONG, min(floor, month_mean / 2), CLEAREST_DAY, month_mean, quantiles)
    clearest = 0.362 + 0.597 * month_mean
    tropical = _tilted_quantiles(_ALONG * (1 - _ALONG), DULLEST_DAY, clearest, month_mean, quantiles)
    return temperate + np.interp(abs(latitude), TROPICS_TO_TEMPERATE_DEG, (1, 0)) * (tropical - temperate)


def _tilted_quantiles(shape: Array, low: float, high: float, mean: float, quantiles: Array) -> Array:
    """Quantiles of the density `shape` times an exponential, whose rate gives it the wanted mean."""

    def density(tilt: float) -> Array:
        weights = shape * np.exp(tilt * (_ALONG - 0.5))
        return weights / weights.sum()

    tilt = optimize.brentq(lambda tilt: low + (high - low) * density(tilt) @ _ALONG - mean, -900, 900)
    return np.interp(quantiles, np.append(0, density(tilt).cumsum()), np.linspace(low, high, len(_ALONG) + 1))


def _hourly_clearness(daily: Array, cos_zenith: Array, rng: np.random.Generator) -> Array:
    """Graham and Hollands's trend over air mass, with beta-distributed cloud around it."""
    quantiles = special.ndtr(_persistent_noise(rng, HOURS, HOURLY_PERSISTENCE))
    lit = cos_zenith > 0
    day, air_mass = np.maximum(daily[lit], 0.01), 1 / cos_zenith[lit]
    trend = day - 1.167 * day**3 * (1 - day) + 0.979 * (1 - day) * np.exp(-1.141 * (1 - day) / day * air_mass)
    spread = 0.16 * np.sin(np.pi * day / CLEAREST_HOUR)
    low, high = np.maximum(0, trend - 4 * spread), np.minimum(CLEAREST_HOUR, trend + 4 * spread)
    centre = np.clip((trend - low) / (high - low), 0.01, 0.99)
    sharpness = np.maximum(1, centre * (1 - centre) * ((high - low) / spread) ** 2 - 1)
    clearness = np.zeros(HOURS)
    drawn = special.betaincinv(centre * sharpness, (1 - centre) * sharpness, quantiles[lit])
    clearness[lit] = low + (high - low) * drawn
    return clearness


def wind_m_s(weather: Weather, year: int = 0) -> Array:
    """Persistent Weibull gusts, times the daily cycle, times the month's mean.

    The shape and persistence describe the whole year, cycles included, as they do when fitted to
    measurements. So the gusts get only the variance and correlation that the cycles leave.
    Each `year`, from 0, has other gusts and the same monthly means.
    """
    if weather.monthly_wind_m_s is None:
        return np.full(HOURS, STILL_AIR_M_S)
    means_m_s = np.array(weather.monthly_wind_m_s)
    cycles = means_m_s[MONTH_OF_HOUR] * (1 + weather.wind_daily_swing * _daily_cycle(weather.wind_peak_hour))
    if not cycles.any():
        return cycles
    relative = cycles / cycles.mean()
    year_variance = _weibull_variance(weather.weibull_shape)
    gust_variance = max(_weibull_variance(20), (1 + year_variance) / np.mean(relative**2) - 1)
    gust_shape = optimize.brentq(lambda shape: _weibull_variance(shape) - gust_variance, 0.5, 30)
    lagged = (1 + weather.wind_autocorrelation * year_variance) / np.mean(relative * np.roll(relative, 1))
    persistence = float(np.clip((lagged - 1) / gust_variance, 0, 0.99))
    noise = _persistent_noise(np.random.default_rng([weather.seed, 2, *[year] * bool(year)]), HOURS, persistence)
    quantiles = np.concatenate([_even_quantiles(part) for part in np.split(noise, 24 * DAYS_IN_MONTH.cumsum()[:-1])])
    speeds = cycles * (-np.log1p(-quantiles)) ** (1 / gust_shape)
    return speeds * _ratio(means_m_s, monthly_mean(speeds))[MONTH_OF_HOUR]


def _weibull_variance(shape: float) -> float:
    """The variance of a Weibull variable whose mean is 1."""
    return special.gamma(1 + 2 / shape) / special.gamma(1 + 1 / shape) ** 2 - 1


def temperature_c(weather: Weather) -> Array:
    swing_c = weather.temp_daily_swing_c / 2 * _daily_cycle(weather.temp_peak_hour)
    return np.array(weather.monthly_temp_c)[MONTH_OF_HOUR] + swing_c
