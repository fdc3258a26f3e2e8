"""What each source gives at its own terminals in every hour of the year, in kW for each installed kW."""

import numpy as np

from mgcore.hours import HOURS, Array
from mgcore.inputs.series import on_site_clock, require_series
from mgcore.inputs.weather import HourlyWeather, sun_at
from mgcore.models import pv, tidal, wind
from mgcore.project import Project
from mgcore.project.equipment import Wind
from mgcore.project.site import Site
from mgcore.recall import recalled


def pv_per_kw(project: Project, weather: HourlyWeather) -> Array:
    """New modules' DC output, from the weather's own series of it, or by the project's PV model."""
    return project.pv.output_scale * _unscaled_pv(project, weather)


def wind_per_kw(project: Project, weather: HourlyWeather) -> Array:
    """The power curve at the hub's wind speed, less losses; or the weather's own series of output."""
    if weather.wind_per_kw is not None:
        return weather.wind_per_kw
    turbine = project.wind
    hub_m_s = wind.speed_at(weather.wind_m_s, weather.wind_height_m, turbine.hub_height_m, turbine.shear_exponent)
    thin_air = wind.density_ratio(project.site.elevation_m) if turbine.correct_for_altitude else 1
    return thin_air * (1 - turbine.losses) * turbine_output(turbine, turbine.speed_scale * hub_m_s)


def turbine_output(turbine: Wind, hub_m_s: Array) -> Array:
    if turbine.power_curve:
        return wind.table_output(hub_m_s, turbine.power_curve, turbine.unit_kw)
    return wind.standard_output(hub_m_s, turbine.cut_in_m_s, turbine.rated_m_s, turbine.cut_out_m_s)


def current_m_s(project: Project) -> Array:
    current = project.current
    if current.source == "peaks":
        return tidal.current_from_peaks(current.spring_peak_m_s, current.neap_peak_m_s)
    if current.source == "file":
        series = require_series(current.series, "current", current.file)
        return on_site_clock(series.speed_m_s, series, project.site.clock_offset_h)
    return np.zeros(HOURS)


def tidal_per_kw(project: Project, _: HourlyWeather) -> Array:
    """The stream's power through the rotor, up to the rating (Chiro, Eq. 4.5)."""
    if not project.has_resource("tidal"):
        return np.zeros(HOURS)
    turbine = project.tidal
    return tidal.tidal_output(
        current_m_s(project),
        turbine.unit_kw,
        turbine.swept_area_m2,
        turbine.power_coefficient,
        turbine.cut_in_m_s,
        turbine.water_density_kg_m3,
    )


def _unscaled_pv(project: Project, weather: HourlyWeather) -> Array:
    panel = project.pv
    if weather.pv_per_kw is not None:
        return weather.pv_per_kw
    light_w_m2 = weather.ghi_w_m2 if weather.poa_w_m2 is None else weather.poa_w_m2
    if panel.model == "noct":
        return pv.noct_output(light_w_m2, weather.temp_c, panel.derate, panel.temperature_coefficient, panel.noct_c)
    if weather.poa_w_m2 is not None:
        wind_10m_m_s = wind.speed_at(weather.wind_m_s, weather.wind_height_m, 10, project.wind.shear_exponent)
        return pv.in_plane_output(
            light_w_m2, light_w_m2, weather.temp_c, wind_10m_m_s, panel.temperature_coefficient, panel.system_losses
        )
    return _tilted_pv(
        project.site,
        weather,
        project.wind.shear_exponent,
        *pv.orientation_deg(project.site.latitude, panel.tilt_deg, panel.azimuth_deg),
        panel.albedo,
        panel.temperature_coefficient,
        panel.system_losses,
    )


@recalled(for_a_village=3.75)
def _tilted_pv(site: Site, weather: HourlyWeather, shear_exponent: float, *panel: float) -> Array:
    """Keyed on physics alone, so that a change of price does not run pvlib again."""
    wind_10m_m_s = wind.speed_at(weather.wind_m_s, weather.wind_height_m, 10, shear_exponent)
    return pv.pvwatts_output(sun_at(site), weather.ghi_w_m2, weather.temp_c, wind_10m_m_s, *panel)
