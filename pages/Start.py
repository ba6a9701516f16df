"""Start: from my file to a recommendation, in four steps."""

import streamlit as st

from mfa.ui.frame import frame
from mfa.ui.views import my_studies, start, start_costs

current = frame("Start", assumptions=False)
views = {
    "branches": start.branches,
    "today": start.today,
    "costs": start_costs.costs,
    "answer": start.answer,
}
with st.container(key="start"):
    step = start.steps()
    current.show_notices()
    views[step]()
    if step == "branches" and not start.is_reviewing():
        my_studies.my_studies()
