"""Optimise: how many centers, and where?"""

import streamlit as st

from mfa.ui import display, jobs
from mfa.ui.frame import frame
from mfa.ui.views import network, solver_controls

current = frame("Optimise")
jobs.improve_if_possible()
with st.container():
    network.headline()
solver_controls.controls()
current.show_notices()

display.tabs(
    "optimise-tab",
    {
        "Three networks": network.of_the_plan(network.three_networks),
        "How many centers": network.how_many,
        "Coverage and load": network.of_the_plan(network.coverage_and_load),
        "What each center is worth": network.of_the_plan(network.worth),
        "Allocation": network.of_the_plan(network.allocation),
        "Candidates and pins": solver_controls.candidates,
        "Solver details": solver_controls.details,
    },
)
