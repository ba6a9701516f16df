"""Compare: which scenario wins?"""

import streamlit as st

from mfa.ui import markup
from mfa.ui.frame import frame
from mfa.ui.views import compare, scenarios

current = frame("Compare")
current.show_notices()
top = st.container()
with st.container():
    named = compare.choose(compare.comparable())
with top:
    compare.headline(named)

with st.container():
    if len(named) > 1:
        compare.figures_and_curves(named)
        compare.maps(named)
        compare.moving_branches(named)

if current.study.scenarios:
    markup.heading("Your scenarios")
    scenarios.scenario_table()
scenarios.keep_form()
