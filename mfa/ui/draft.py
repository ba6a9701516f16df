"""A file that has been uploaded, and is being checked before it joins the study."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import streamlit as st

from mfa.basics.errors import InputError
from mfa.reading import remembering
from mfa.reading.assembly import centers_suit, own_centers, with_branches, with_centers
from mfa.reading.branches import BRANCH_ROLES, branches_in
from mfa.reading.center_list import CENTER_ROLES, centers_in
from mfa.reading.distance_table import DISTANCE_ROLES, distances_in
from mfa.reading.findings import Offer, Reading
from mfa.reading.formats import Document, load_document
from mfa.reading.offers import with_offers
from mfa.reading.options import ReadOptions
from mfa.reading.remembering import Cell
from mfa.reading.sheets import choose_table
from mfa.reading.table import Table
from mfa.study import Branches, Study
from mfa.study.remembered import Correction, RememberedReading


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
# Offers that a new list makes out of date.
_OF_THE_LIST = ("allocation", "distances", "freight")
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
    # Last time's answers, if this file began with them, and what there is to say about that.
    recalled: RememberedReading | None = None
    recall_notes: list[str] = field(default_factory=list)
    # Whether it joined as new data for the study's own centers.
    refreshed: bool = False
    _may_recall: bool = True
    _flagged: dict[Cell, Correction] = field(default_factory=dict, repr=False)

    def recall(self, study: Study) -> None:
        """Once, before it is first read: take the answers given for the study's own file."""
        due, self._may_recall = self._may_recall and self.kind == "Branches", False
        if not (due and (last := study.remembered)):
            return
        if not (found := remembering.recalled(study, self.data, self.name)):
            self.recall_notes = [
                "This is another kind of file than last time's, so it is read afresh."
            ]
            return
        self.recalled, (self.options, self._document, self.recall_notes) = last, found
        if last.corrections and (table := self.table()) is not None:
            if isinstance(reading := self.read(study), Reading):
                self.note_faults(reading, table)
            self.options, notes = remembering.corrected_again(self.options, last, self._flagged)
            self.recall_notes += notes

    def afresh(self) -> Draft:
        return Draft(self.kind, self.name, self.data, _may_recall=False)

    def note_faults(self, reading: Reading[Any], table: Table) -> None:
        """As each was first seen, since a corrected cell no longer shows what it held."""
        self._flagged = remembering.flagged_cells(reading, table) | self._flagged

    def suggests(self, offer: Offer) -> bool:
        """Today's centers and the like were taken once, and may have been edited since."""
        chosen = dict(self.recalled.offers if self.recalled else ())
        if offer.topic not in chosen:
            return offer.suggested
        return chosen[offer.topic] and offer.topic in _OF_THE_LIST

    def change(self, changes: Mapping[str, Any]) -> None:
        self.options, self.accepted = self.options.updated(changes), None
        if any(name in changes for name in _DECODING):
            self._document = None
        if any(name in changes for name in (*_DECODING, "sheet", "header_row")):
            self.options = replace(self.options, columns={}, leave_out=frozenset())
            self._flagged = {}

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
        table: Table,
        *,
        keep_centers: bool,
        offers: Sequence[Offer] = (),
    ) -> tuple[Study, list[str]]:
        value = reading.value
        if self.kind == "Branches":
            taken = {offer.topic for offer in offers}
            chosen = [(offer.topic, offer.topic in taken) for offer in reading.offers]
            answers = remembering.remembered(
                value, table, self.options, self._flagged, chosen, self.recalled
            )
            if keep_centers and value.demand_assumed and study.branches.demand_assumed:
                value = value.with_equal_demand(float(study.branches.annual_demand[0]))
            study, notes = with_branches(study, value, keep_centers=keep_centers)
            study, said = with_offers(study, offers)
            return replace(study, remembered=answers), notes + said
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
