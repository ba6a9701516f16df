"""Optimise: how many centers, where, and in which year?"""

import streamlit as st

from mfa.ui import display, jobs
from mfa.ui.frame import frame
from mfa.ui.views import candidates, count_curve, network, rollout, service, solver_controls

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
        "Roll-out": network.of_the_plan(rollout.rollout),
        "Centers and branches": network.of_the_plan(network.centers),
        "Candidates and pins": candidates.candidates,
    },
)
