"""DC output of PV, in kW for each installed kW."""

import numpy as np

from mgcore.hours import TIMES, Array
from mgcore.models.sun import Sun


def noct_output(ghi_w_m2: Array, temp_c: Array, derate: float, temperature_coefficient: float, noct_c: float) -> Array:
    """Flat panels whose efficiency falls with cell temperature (Nair, Eq. A.1)."""
    sun_kw_m2 = ghi_w_m2 / 1000
    warming_c = 0.9 * (sun_kw_m2 / 0.8) * (noct_c - 20) + (temp_c - 25)
    return np.maximum(0, derate * sun_kw_m2 * (1 - temperature_coefficient * warming_c))


def orientation_deg(latitude: float, tilt_deg: float | None, azimuth_deg: float | None) -> tuple[float, float]:
    """Tilt and azimuth. By default panels face the equator, steep enough for rain to wash them."""
    return (
        max(10.0, abs(latitude)) if tilt_deg is None else tilt_deg,
        (180.0 if latitude >= 0 else 0.0) if azimuth_deg is None else azimuth_deg,
    )


def pvwatts_output(
    sun: Sun,
    ghi_w_m2: Array,
    temp_c: Array,
    wind_10m_m_s: Array,
    tilt_deg: float,
    azimuth_deg: float,
    albedo: float,
    temperature_coefficient: float,
    system_losses: float,
) -> Array:
    """Tilted panels: Erbs's split, Perez's sky, reflection off the glass, Sandia's cell temperature."""
    from pvlib import atmosphere, iam, irradiance  # slow to import

    split = irradiance.erbs(ghi_w_m2, sun.zenith_deg, TIMES.day_of_year.to_numpy())
    # A clock error in the file must not turn low sun into a beam brighter than the sun itself.
    beam_w_m2 = np.minimum(split["dni"], sun.outer_normal_w_m2)
    geometry = (tilt_deg, azimuth_deg, sun.apparent_zenith_deg, sun.azimuth_deg)
    with np.errstate(divide="ignore", invalid="ignore"):
        plane = irradiance.get_total_irradiance(
            *geometry,
            dni=beam_w_m2,
            ghi=ghi_w_m2,
            dhi=split["dhi"],
            dni_extra=sun.outer_normal_w_m2,
            airmass=atmosphere.get_relative_airmass(sun.apparent_zenith_deg),
            albedo=albedo,
            model="perez",
        )
    # Perez's sky is undefined in the hour of sunrise or sunset if the sun is down at mid-hour.
    even_sky_w_m2 = irradiance.isotropic(tilt_deg, split["dhi"])
    sky_w_m2 = np.where(plane["poa_sky_diffuse"] > 0, plane["poa_sky_diffuse"], even_sky_w_m2)
    diffuse_w_m2 = sky_w_m2 + plane["poa_ground_diffuse"]
    absorbed_w_m2 = plane["poa_direct"] * iam.physical(irradiance.aoi(*geometry)) + diffuse_w_m2
    poa_w_m2 = plane["poa_direct"] + diffuse_w_m2
    return in_plane_output(poa_w_m2, absorbed_w_m2, temp_c, wind_10m_m_s, temperature_coefficient, system_losses)


def in_plane_output(
    poa_w_m2: Array,
    absorbed_w_m2: Array,
    temp_c: Array,
    wind_10m_m_s: Array,
    temperature_coefficient: float,
    system_losses: float,
) -> Array:
    """From the light that falls on the panels, and the part of it that passes the glass."""
    from pvlib import temperature  # slow to import

    open_rack = temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_polymer"]
    cell_c = temperature.sapm_cell(poa_w_m2, temp_c, wind_10m_m_s, **open_rack)
    output = absorbed_w_m2 * 0.001 * (1 - temperature_coefficient * (cell_c - 25))  # PVWatts
    return np.maximum(0, output * (1 - system_losses))
