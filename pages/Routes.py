"""Routes: what would shared tours change?"""

from functools import partial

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

views = {
    "Tours": tours.tour_map,
    "Delivery calendar": tours.calendar,
    "Vehicles": tours.vehicles,
    "Schedule": tours.schedule,
}
if report:
    display.tabs("routes-tab", {name: partial(view, report) for name, view in views.items()})
else:
    tours.direct_map()
