"""Charts of the site's year."""

import pandas as pd
import streamlit as st

from mgcore.charts import site as charts
from mgcore.charts.style import COLOURS
from mgcore.hours import MONTHS, Array
from mgcore.reports.export import to_csv, with_times
from mgcore.studies.site import SiteSummary
from mgcore.ui.widgets import show


def average_day(by_kind_kw: dict[str, Array], scale: float) -> None:
    scaled_kw = {kind: scale * kw for kind, kw in by_kind_kw.items()}
    table = pd.DataFrame(scaled_kw).add_suffix(" (kW)").rename_axis("Hour").reset_index()
    title = "Who uses what, on an average day" if len(scaled_kw) > 1 else "An average day"
    show.chart(title, charts.village_day(scaled_kw), table)


def year_charts(summary: SiteSummary) -> None:
    name = st.segmented_control(
        "Show", list(summary.profiles), default="Demand", required=True, label_visibility="collapsed"
    )
    profile = summary.profiles[name or "Demand"]
    colour, title = COLOURS[profile.part], f"{name} ({profile.unit})"
    subject = f"{name} (synthetic)" if profile.synthetic else name
    if (weathers := summary.year.weathers) and profile.mean_of_years is not None:
        st.caption(
            f"The months are means over {len(weathers)} years of weather. "
            f"The other charts show year {weathers.years[weathers.usual].year}, whose sunlight is nearest to the mean."
        )
    by_month, by_hour = st.columns(2, gap="medium")
    with by_month:
        monthly_title, values = f"{name} ({profile.monthly_unit})", profile.monthly()
        table = pd.DataFrame({"Month": MONTHS, monthly_title: values})
        show.chart(f"{subject} by month", charts.monthly(values, monthly_title, colour), table)
    with by_hour:
        day = profile.typical_day()
        show.chart(f"{subject} on a typical day", charts.typical_day(day, title, colour), day)
    every_hour, in_order = st.columns(2, gap="medium")
    with every_hour:
        show.chart(f"{subject}, every hour of every day", charts.heat_map(profile.hourly, profile.unit, colour))
    with in_order:
        show.chart(f"{subject}, sorted (duration curve)", charts.duration_curve(profile.hourly, title, colour))
    hourly = {series.column: series.hourly for series in summary.profiles.values()}
    synthetic = any(series.synthetic for series in summary.profiles.values())
    show.download(
        "Download the year, hour by hour",
        lambda: to_csv(with_times(pd.DataFrame(hourly))),
        "synthetic_year.csv" if synthetic else "year.csv",
        type="secondary",
    )
