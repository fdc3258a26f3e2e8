"""The dashboard with compressed scripts and a quick first page. `mgcore app` runs `streamlit run server.py`."""

import streamlit as st

from mgcore.resources import ROOT
from mgcore.ui.server import MIDDLEWARE, lifespan

app = st.App(ROOT / "app.py", middleware=MIDDLEWARE, lifespan=lifespan)
