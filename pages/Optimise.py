"""Optimise: how many centers, and where?"""

import streamlit as st

from mfa.ui import display, jobs
from mfa.ui.frame import frame
from mfa.ui.views import candidates, count_curve, network, service, solver_controls

current = frame("Optimise")
jobs.improve_if_possible()
with st.container():
    network.headline()
solver_controls.controls()
current.show_notices()

display.tabs(
    "optimise-tab",
    {
        "Today and the plan": network.of_the_plan(network.side_by_side),
        "How many centers": count_curve.how_many,
        "Service": service.service,
        "Centers": network.of_the_plan(network.centers),
        "Branches": network.of_the_plan(network.allocation),
        "Candidates and pins": candidates.candidates,
    },
)
