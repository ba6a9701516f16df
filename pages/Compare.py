"""Compare: which scenario wins?"""

import streamlit as st

from mfa.ui import markup
from mfa.ui.frame import frame
from mfa.ui.views import compare, scenarios

current = frame("Compare")
current.show_notices()
top = st.container()
with st.container():
    as_kept = compare.basis()
    named = compare.choose(compare.comparable(as_kept=as_kept))
    named = named if as_kept else compare.on_one_footing(named)
with top:
    compare.headline(named)

with st.container():
    if len(named) > 1:
        compare.figures_and_curves(named)
        compare.maps(named)
        compare.moving_branches(named)

if current.study.scenarios:
    markup.heading("Your scenarios")
    scenarios.scenario_table(as_kept=as_kept)
with st.container():
    scenarios.load_question()
scenarios.keep_form()
