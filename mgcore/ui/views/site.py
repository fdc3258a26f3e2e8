"""Charts of the site's year."""

import pandas as pd
import streamlit as st

from mgcore import words
from mgcore.charts import site as charts
from mgcore.charts.style import COLOURS
from mgcore.hours import Array
from mgcore.language import say, tr
from mgcore.reports.export import to_csv, with_times
from mgcore.reports.names import shown_name
from mgcore.studies.site import SiteSummary
from mgcore.ui.widgets import show


def average_day(by_kind_kw: dict[str, Array], scale: float) -> None:
    scaled_kw = {shown_name(kind): scale * kw for kind, kw in by_kind_kw.items()}
    columns = {words.heading(kind, "kW"): kw for kind, kw in scaled_kw.items()}
    table = pd.DataFrame(columns).rename_axis(tr("Hour")).reset_index()
    title = tr("Demand by kind of customer, on an average day") if len(scaled_kw) > 1 else tr("An average day")
    show.chart(title, charts.village_day(scaled_kw), table)


def year_charts(summary: SiteSummary) -> None:
    chosen = st.segmented_control(
        tr("Data to show"),
        list(summary.profiles),
        default="Demand",
        format_func=say,
        required=True,
        label_visibility="collapsed",
    )
    name, profile = say(chosen or "Demand"), summary.profiles[chosen or "Demand"]
    colour, title = COLOURS[profile.part], words.heading(name, profile.unit)
    subject = tr("{series} (synthetic)", series=name) if profile.synthetic else name
    if (weathers := summary.year.weathers) and profile.mean_of_years is not None:
        st.caption(
            tr(
                "The monthly values are means over {years} years of weather. "
                "The other charts show year {year}, whose sunlight is nearest to the mean.",
                years=len(weathers),
                year=weathers.years[weathers.usual].year,
            )
        )
    by_month, by_hour = st.columns(2, gap="medium")
    with by_month:
        monthly_title, values = words.heading(name, profile.monthly_unit), profile.monthly()
        table = pd.DataFrame({tr("Month"): words.months(), monthly_title: values})
        show.chart(tr("{series} by month", series=subject), charts.monthly(values, monthly_title, colour), table)
    with by_hour:
        day = profile.typical_day()
        table = day.set_axis([tr("Hour"), tr("Low"), tr("Mean"), tr("High")], axis=1)
        show.chart(tr("{series} on a typical day", series=subject), charts.typical_day(day, title, colour), table)
    every_hour, in_order = st.columns(2, gap="medium")
    with every_hour:
        show.chart(
            tr("{series}, every hour of every day", series=subject),
            charts.heat_map(profile.hourly, profile.unit, colour),
        )
    with in_order:
        show.chart(
            tr("{series}, sorted (duration curve)", series=subject),
            charts.duration_curve(profile.hourly, title, colour),
        )
    hourly = {series.column: series.hourly for series in summary.profiles.values()}
    synthetic = any(series.synthetic for series in summary.profiles.values())
    show.download(
        tr("Download the year, hour by hour"),
        lambda: to_csv(with_times(pd.DataFrame(hourly))),
        "synthetic_year.csv" if synthetic else "year.csv",
        type="secondary",
    )
