"""A file that has been uploaded, and is being checked before it joins the study."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import streamlit as st

from mfa.basics.errors import InputError
from mfa.reading.assembly import centers_suit, own_centers, with_branches, with_centers
from mfa.reading.branches import BRANCH_ROLES, branches_in
from mfa.reading.center_list import CENTER_ROLES, centers_in
from mfa.reading.distance_table import DISTANCE_ROLES, distances_in
from mfa.reading.findings import Offer, Reading
from mfa.reading.formats import Document, load_document
from mfa.reading.offers import with_offers
from mfa.reading.options import ReadOptions
from mfa.reading.sheets import choose_table
from mfa.reading.table import Table
from mfa.study import Branches, Study


@dataclass(frozen=True)
class Kind:
    noun: str
    sheet_kind: str
    roles: tuple[str, ...]
    help: str
    templates: Mapping[str, str]


KINDS = {
    "Branches": Kind(
        "branch", "branches", BRANCH_ROLES,
        "An export of orders or shipments, or a list of branches, with coordinates, towns or "
        "postcodes.",
        {"Template": "branches.csv", "Template by product": "branches_by_product.csv",
         "Template of orders": "orders.csv"},
    ),
    "Today's centers": Kind(
        "center", "today", CENTER_ROLES,
        "The centers that run now. Every saving is measured against them.",
        {"Template": "current_centers.csv"},
    ),
    "Proposed centers": Kind(
        "center", "centers", CENTER_ROLES,
        "Sites to open or to choose among, with their own status, capacity and costs if you like.",
        {"Template": "proposed_centers.csv"},
    ),
    "Plants": Kind(
        "plant", "plants",
        ("name", "latitude", "longitude", "town", "state", "country", "postcode", "address"),
        "Where goods come from. Set the inbound rate in the sidebar to price that leg.",
        {"Template": "plants.csv"},
    ),
    "Distances": Kind(
        "distance", "distances", DISTANCE_ROLES,
        "Road km, and minutes if you have them, by center name and branch id: a row for each "
        "trip, or a matrix.",
        {"Template": "distances.csv"},
    ),
}  # fmt: skip
_DECODING = ("encoding", "separator")


@dataclass
class Draft:
    kind: str
    name: str
    data: bytes = field(repr=False)
    options: ReadOptions = field(default_factory=ReadOptions)
    _document: Document | InputError | None = None
    # The branch list as it was accepted, until a choice about the file is changed.
    accepted: Branches | None = field(default=None, repr=False)

    def change(self, changes: Mapping[str, Any]) -> None:
        self.options, self.accepted = self.options.updated(changes), None
        if any(name in changes for name in _DECODING):
            self._document = None
        if any(name in changes for name in (*_DECODING, "sheet", "header_row")):
            self.options = replace(self.options, columns={}, leave_out=frozenset())

    @property
    def document(self) -> Document | InputError:
        if self._document is None:
            try:
                self._document = load_document(self.data, self.options, self.name)
            except InputError as error:
                self._document = error
        return self._document

    def table(self) -> Table | None:
        if isinstance(self.document, InputError):
            return None
        try:
            return choose_table(self.document, KINDS[self.kind].sheet_kind, self.options)
        except InputError:
            return None

    def read(self, study: Study) -> Reading[Any] | InputError:
        document = self.document
        if isinstance(document, InputError):
            return document
        try:
            if self.kind == "Branches":
                return branches_in(document, self.options)
            if self.kind == "Distances":
                return distances_in(document, self.options, study)
            today, plants = self.kind == "Today's centers", self.kind == "Plants"
            return centers_in(document, self.options, today=today, plants=plants)
        except InputError as error:
            return error

    def follow(self, study: Study) -> bool:
        """Whether this is the study's list. If so, it takes on the study's period."""
        ours, theirs = self.accepted, study.branches
        if ours is None or not _same_list(ours, theirs):
            return False
        if ours.period != theirs.period:
            self.change({"demand_period": theirs.period})
            self.accepted = theirs
        return True

    def keeps_centers(self, study: Study, value: Any) -> bool | None:
        """Whether to suggest keeping the user's centers and plants. None if there are none."""
        if self.kind != "Branches" or not (own_centers(study) or study.plants):
            return None
        return centers_suit(study, value)

    def joined(
        self,
        study: Study,
        reading: Reading[Any],
        *,
        keep_centers: bool,
        offers: Sequence[Offer] = (),
    ) -> tuple[Study, list[str]]:
        value = reading.value
        if self.kind == "Branches":
            study, notes = with_branches(study, value, keep_centers=keep_centers)
            study, said = with_offers(study, offers)
            return study, notes + said
        if self.kind == "Distances":
            return study.changed(roads=value), []
        if self.kind == "Plants":
            return study.changed(plants=[c.as_plant() for c in value]), []
        today = self.kind == "Today's centers"
        unstated = today and "status" not in reading.columns
        return with_centers(study, value, today=today, keep_status=unstated)


def _same_list(one: Branches, other: Branches) -> bool:
    """The study may change the period, an assumed demand and the names of centers."""
    return (
        one.ids == other.ids
        and np.array_equal(one.latitude, other.latitude)
        and np.array_equal(one.longitude, other.longitude)
        and one.demand_assumed == other.demand_assumed
        and (one.demand_assumed or np.array_equal(one.demand, other.demand))
    )


def current_draft() -> Draft | None:
    draft: Draft | None = st.session_state.get("draft")
    return draft


def set_draft(draft: Draft | None) -> None:
    st.session_state["draft"] = draft
    # Widgets are keyed by this, so that none carries a choice over to the next file.
    st.session_state["drafts"] = draft_number() + 1


def draft_number() -> int:
    return int(st.session_state.get("drafts", 0))
