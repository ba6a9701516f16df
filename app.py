"""What-if: what happens if this center moves?"""

import streamlit as st

from mfa.ui import jobs
from mfa.ui.frame import follow_view_link, frame
from mfa.ui.map import load_maps
from mfa.ui.views import centers, what_if

current = frame("What-if")
load_maps(current.study.branches)
framed = current.study


# A drag reruns only this.
@st.fragment
def workspace() -> None:
    what_if.follow(framed)
    with st.container(key="workspace"):
        current.show_notices()
        what_if.headline()
        left, right = st.columns([1.75, 1], gap="medium")
        with left:
            what_if.toolbar()
            what_if.network_map()
        with right:
            jobs.progress()
            what_if.side_panel()
        centers.center_table()
    follow_view_link()


workspace()
