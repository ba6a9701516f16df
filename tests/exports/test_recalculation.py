"""LibreOffice recalculates edited workbooks, and each formula must give the product's answer."""

import subprocess
from dataclasses import dataclass, field, replace
from functools import partial
from io import BytesIO
from itertools import zip_longest

import openpyxl
import pytest

import mfa
from mfa.costing.plan import direct_trips, price_plan
from mfa.costing.terms import TERMS, CenterTerm, DeliveryTerm, UnitTerm
from mfa.exports import workbook
from mfa.exports.workbook.inputs import in_formulas, rates_name
from mfa.exports.workbook.names import cell_name
from mfa.study.assumptions import DECLARATIONS
from tests.cases import growing, with_everything
from tests.exports import cases
from tests.exports.cells import is_input, named

_PRICES = {
    "fuel_per_km": 2.1, "wage_per_km": 0.7, "toll_per_km": 0.33, "order_cost": 75,
    "holding_cost": 0.4, "opening_cost": 410_000, "running_cost": 12_345, "cost_per_hour": 31,
    "discount_rate": 0.13, "horizon_years": 23, "growth_rate": (0.01, -0.04, 0.2, 0.03),
    "handling_cost": 0.02, "safety_stock_weeks": 3, "opening_cost_per_unit": 0.3,
    "closing_cost": 77_000, "working_capital": 31_000, "demand_growth": (0.3, 0.1, -0.02),
    "build_months": 15, "residual_share": 0.2, "tax_rate": 0.27, "depreciation_years": 7,
}  # fmt: skip
_EVERYTHING = {
    **_PRICES, "detour_factor": 1.35, "speed_kmh": 48, "stop_minutes": 40, "min_deliveries": 9,
    "vehicle_capacity": 12_000, "inbound_per_unit_km": 3e-5, "ordering": "transport-aware",
    "deliveries_per_year": 12,
}  # fmt: skip
_TARIFF = {"rate_per_unit": 0.4, "rate_per_unit_km": 0.021, "minimum_charge": 1_900}


@dataclass
class Edit:
    study: object
    changes: dict = field(default_factory=dict)


EDITS = {
    "nothing": Edit(cases.small),
    "growth alone": Edit(cases.small, {"growth_rate": 0.02}),
    "prices": Edit(cases.small, _PRICES),
    "everything": Edit(cases.detailed, _EVERYTHING),
    "given deliveries": Edit(cases.detailed, {**_EVERYTHING, "ordering": "given"}),
    "limits on lots": Edit(cases.detailed, {**_EVERYTHING, "ordering": "eoq"}),
    "full loads": Edit(cases.detailed, {**_EVERYTHING, "ordering": "full-loads"}),
    **{
        f"a company {seed}": Edit(
            partial(with_everything, seed, 15),
            {"tax_rate": 0.31, "demand_growth": (0.5, 0.4, 0.01), **(_TARIFF if seed % 2 else {})},
        )
        for seed in (1, 3, 4, 5, 7)
    },
    "by road": Edit(partial(with_everything, 4, 15, distances="roads"), {"speed_kmh": 48}),
    "by road, on a tariff": Edit(partial(with_everything, 3, 15, distances="roads"), _TARIFF),
    "a sale": Edit(cases.small, {"closing_cost": -2e6, "tax_rate": 0.3, "build_months": 5}),
    "paid back on the last day": Edit(cases.small, {"working_capital": 9e6, "discount_rate": 0}),
    **{
        f"phased {seed}": Edit(partial(cases.phased, seed), {"tax_rate": 0.31, "fuel_per_km": 1.7})
        for seed in (0, 2, 4)
    },
    "phased, as timed": Edit(
        lambda: mfa.roll_out(growing(1, yearly_budget=2e5)).study,
        {"discount_rate": 0.05, "growth_rate": 0.1, "residual_share": 0.4},
    ),
    "on tours": Edit(cases.routed, _PRICES),
    "a loss": Edit(cases.small, {"running_cost": 900_000}),
    "nothing invested": Edit(cases.small, {"opening_cost": 0, "horizon_years": 1}),
    "a century": Edit(cases.sample, {"horizon_years": 100}),
    "a huge return": Edit(cases.small, {"horizon_years": 100, "opening_cost": 1}),
    "a negative return": Edit(cases.small, {"opening_cost": 9e6, "growth_rate": -0.3}),
    "a slow return": Edit(cases.small, {"opening_cost": 9e6, "horizon_years": 100}),
    "nothing saved": Edit(cases.awkward, {"fuel_per_km": 0, "wage_per_km": 0, "toll_per_km": 0}),
}


def _held(result, changes):
    """The product's answer under other assumptions, with the same allocation and tours."""
    study = replace(result.study, assumptions=result.study.assumptions.updated(changes))

    def repriced(plan, today):
        trips = plan.service.trips
        if not result.on_tours:
            trips = direct_trips(study, plan.open, plan.assignment)
        return price_plan(study, plan.open, plan.assignment, trips, today)

    today = repriced(result.baseline, None)
    interim = {plan for step in result.steps for plan in step.plans}
    held = {plan: repriced(plan, today) for plan in {result.plan, *interim}}
    held[result.baseline] = today
    steps = [replace(s, plans=tuple(map(held.get, s.plans))) for s in result.steps]
    return mfa.Result(study, today, held[result.plan], steps=tuple(steps))


def _type_in(book, changes, units):
    for name, value in changes.items():
        cell = named(book, cell_name(name))
        assert is_input(cell)
        if isinstance(value, tuple):
            value, *later = value
            for (year,), rate in zip_longest(named(book, rates_name(name))[1:], later):
                year.value = rate
        per_km = name.endswith("_km")
        scale = units if per_km else 1 / units if name == "speed_kmh" else 1
        cell.value = DECLARATIONS[name].choices.get(value) or value * scale


@pytest.fixture(scope="module")
def recalculated(soffice, tmp_path_factory):
    """By edit: the workbook as LibreOffice has it, and the product's result."""
    folder, expected = tmp_path_factory.mktemp("workbooks"), {}
    for name, edit in EDITS.items():
        result = mfa.appraise(edit.study())
        # openpyxl saves no cached values, so every formula has to be calculated.
        book = openpyxl.load_workbook(BytesIO(workbook.build(result)))
        in_miles = result.study.assumptions.distance_unit == "mi"
        _type_in(book, edit.changes, 1.609344 if in_miles else 1)
        book.save(folder / f"{name}.xlsx")
        expected[name] = _held(result, edit.changes)
    _recalculate(soffice, folder)
    return {
        name: (openpyxl.load_workbook(folder / "out" / f"{name}.xlsx", data_only=True), result)
        for name, result in expected.items()
    }


def _recalculate(soffice, folder):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run(
        [soffice, profile, *convert, *folder.glob("*.xlsx")], check=True, capture_output=True
    )


def test_new_terms_reach_the_workbook_by_their_declarations(soffice, tmp_path, new_term):
    new_term(UnitTerm("duty", "Duty", "{tax_rate}", lambda study, _: study.assumptions.tax_rate))
    new_term(CenterTerm("guard", "Guard", "9000", lambda *_: 9_000))
    new_term(
        DeliveryTerm("wear", "Wear", "[N]*[km]", lambda s: s.ordering.deliveries * s.trips.out_km)
    )
    result = mfa.appraise(with_everything(0))
    openpyxl.load_workbook(BytesIO(workbook.build(result))).save(tmp_path / "new.xlsx")
    _recalculate(soffice, tmp_path)
    book = openpyxl.load_workbook(tmp_path / "out" / "new.xlsx", data_only=True)
    assert named(book, "Net_present_value").value == pytest.approx(result.finance.npv)
    rows = {row[0]: row[2] for row in book["Summary"].iter_rows(values_only=True)}
    assert {term.key: rows[term.label] for term in TERMS} == pytest.approx(result.plan.costs)
    assert rows["Total"] == pytest.approx(result.plan.annual_cost)


@pytest.mark.parametrize("edit", EDITS)
def test_the_case_agrees_with_the_product(recalculated, edit):
    book, result = recalculated[edit]
    case = result.finance
    for name, figure in {
        "Saving": case.annual_saving,
        "Investment": case.investment,
        "Net_present_value": case.npv,
        "Cost_of_waiting": case.cost_of_delay(1),
        "Rate_of_return": case.irr,
        "Break_even": case.break_even_years,
        "Discounted_payback": case.discounted_payback_years,
    }.items():
        shown = named(book, name).value
        if isinstance(shown, str):
            assert not figure, name
        else:
            assert shown == pytest.approx(figure, rel=1e-7), name


@pytest.mark.parametrize("edit", EDITS)
def test_every_cell_equals_the_value_cached_in_a_fresh_export(recalculated, edit):
    book, result = recalculated[edit]
    fresh = openpyxl.load_workbook(BytesIO(workbook.build(result)), data_only=True)
    tables = (
        "Cash flow",
        "Cost by year",
        "Future value",
        "Cost of delay",
        "Centers",
        "Branches",
        "Payback",
        *["Roll-out"] * bool(result.steps),
    )
    areas = [(title, fresh[title].dimensions) for title in tables]
    # A roll-out's IRR is searched for from the exported one, which is the last of the workings.
    workings = "A4:B10" if result.is_phased else "A4:B11"
    areas += [("Summary", "A5:B12"), ("Summary", "A14:D21"), ("Workings", workings)]
    for title, area in areas:
        found, cached = (
            ["" if cell.value is None else cell.value for row in each[title][area] for cell in row]
            for each in (book, fresh)
        )
        close = [c if isinstance(c, str) else pytest.approx(c, rel=1e-7, abs=1e-6) for c in cached]
        assert found == close, title


def test_the_edits_cover_every_assumption_that_is_offered():
    offered = [in_formulas(mfa.appraise(with_everything(seed))) for seed in (0, 1)]
    assert {*_EVERYTHING, *_TARIFF} == {*offered[0], *offered[1]}


def test_the_exported_sentences_stand_until_something_changes(recalculated):
    summary = recalculated["nothing"][0]["Summary"]
    assert summary["A1"].value.startswith("Not ready to decide")
    assert "as exported" in summary["A3"].value


def test_an_edit_replaces_the_sentences(recalculated):
    book, result = recalculated["a loss"]
    title, verdict, warning = (book["Summary"][f"A{row}"].value for row in (1, 2, 3))
    assert title == f"As changed, the plan loses ${-result.finance.npv:,.0f} over 15 years"
    assert verdict.startswith(f"It costs ${-result.finance.annual_saving:,.0f} a year more")
    assert warning.startswith("Changed since the export")
    assert named(book, "Rate_of_return").value == "No IRR"


def test_the_currency_stays_text_in_a_live_sentence(recalculated):
    assert (
        f"saves {cases.CURRENCY}0 a year" in recalculated["nothing saved"][0]["Summary"]["A2"].value
    )
