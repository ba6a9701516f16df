"""Fields for amounts and assumptions, built from their declarations."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import streamlit as st

from mfa.basics.errors import InputError
from mfa.basics.typed import shown_amount, typed_amount
from mfa.investment.decision import is_example
from mfa.study import ASSUMED_DEMAND, Study
from mfa.study.assumptions import DECLARATIONS, DERIVED
from mfa.study.declaration import Declaration
from mfa.study.units import Units
from mfa.ui import markup
from mfa.ui.inputs import bound
from mfa.ui.markup import literal
from mfa.ui.session import session

Change = Callable[[Study, Any], Study]

_EQUAL_DEMAND = Declaration(
    "Each branch needs", "Each branch's demand", "units a year", "",
    "Your file has no demand, so every branch is assumed to need the same.", step=1_000,
)  # fmt: skip


def amount_field(
    declared: Declaration,
    value: float | tuple[float, ...] | None,
    change: Change,
    *,
    key: str,
    where: str,
    label: str | None = None,
    figures: int = 6,
    **options: Any,
) -> None:
    """Text, as a number field would turn 1,30 into 130. The study checks the value's range."""
    current = session()
    units = Units.of(current.study.assumptions)
    scale, unit = units.scale_of(declared), units.unit_of(declared)
    values = value if isinstance(value, tuple) else () if value is None else (value,)

    def changed(study: Study, text: str) -> Study:
        parts = text.split(";") if declared.by_year else [text]
        try:
            typed = [typed_amount(part, declared.step, units.currency) for part in parts]
        except InputError as error:
            raise InputError(f"{declared.title}: {error}") from error
        stored = [float(f"{each / scale:.14g}") for each in typed if each is not None]
        return change(study, stored if len(stored) > 1 else next(iter(stored), None))

    options["help"] = literal(options.get("help", declared.help))
    bound(
        st.text_input,
        markup.label(f"{label or declared.label}{f' ({unit})' if unit else ''}"),
        key=key,
        value="; ".join(shown_amount(each * scale, figures) for each in values),
        on_change=lambda text: current.edit(lambda study: changed(study, text), where),
        autocomplete="off",
        **options,
    )


def assumption_field(
    name: str, where: str = "sidebar", placeholder: str = "None", *, marked: bool = False
) -> None:
    """If `marked`, an example looks like one."""
    current, declared = session(), DECLARATIONS[name]
    assumed = current.study.assumptions
    value, derived = getattr(assumed, name), assumed.source_of(name) == DERIVED
    example = marked and is_example(current.study, name)
    whose = "An example, not your figure. " * example + "Derived from your figures. " * derived
    key = f"{where}-{name}{'-example' * example}"

    def change(study: Study, entered: Any) -> Study:
        return study.with_assumptions(**{name: entered})

    if not (declared.choices or declared.is_symbol):
        whole = name == "fuel_per_km" and assumed.has_one_truck_price
        amount_field(
            declared, value, change, key=key, where=where, label="Truck" if whole else None,
            figures=4 if derived else 10, placeholder=placeholder, help=whose + declared.help,
        )  # fmt: skip
        return
    shared: dict[str, Any] = {"key": key, "value": value, "help": literal(whose + declared.help)}
    shared["on_change"] = lambda entered: current.edit(lambda s: change(s, entered), where)
    if names := declared.choices:
        bound(st.selectbox, declared.label, list(names), format_func=names.get, **shared)
    else:
        bound(st.text_input, declared.label, **shared)


def equal_demand_field(where: str, *, blank_if_assumed: bool = False) -> None:
    demand = float(session().study.branches.annual_demand[0])
    assumed = demand == ASSUMED_DEMAND

    def change(study: Study, units: float | None) -> Study:
        wanted = ASSUMED_DEMAND if units is None else units
        return study.changed(branches=study.branches.with_equal_demand(wanted))

    key = f"{where}-equal-demand{'-example' * (assumed and not blank_if_assumed)}"
    value = None if assumed and blank_if_assumed else demand
    amount_field(_EQUAL_DEMAND, value, change, key=key, where=where, figures=10)
