"""Routes: what would shared tours change?"""

import streamlit as st

from mfa.ui import display
from mfa.ui.frame import frame
from mfa.ui.views import tours

current = frame("Routes")
report = tours.route_report(current.study)
with st.container():
    tours.headline(report)
tours.settings()
current.show_notices()

if report:
    display.tabs(
        "routes-tab",
        {
            "Tours": lambda: tours.tour_map(report),
            "Delivery calendar": lambda: tours.calendar(report),
            "Vehicles": lambda: display.table(report.fleet_table(), "fleet"),
            "Schedule": lambda: display.table(report.schedule_table(), "schedule", rows=11),
        },
    )
