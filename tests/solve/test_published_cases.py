"""Textbook cases, through the public interface. Their files cannot ship, so these may skip."""

import os
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import mfa

FOLDER = Path(os.environ.get("MFA_CASES", Path(__file__).parents[3] / "shared" / "cases"))
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason=f"{FOLDER} is absent")

ONE_YEAR_BY_CARRIER = {
    "freight": "tariff", "ordering": "given", "deliveries_per_year": 1, "order_cost": 0,
    "holding_cost": 0, "opening_cost": 0, "horizon_years": 1, "discount_rate": 0,
}  # fmt: skip


def study_of(branches, centers, rate):
    today = mfa.Center("Today", 39, -95, today=True, open=False)
    assumed = mfa.Assumptions(**ONE_YEAR_BY_CARRIER, rate_per_unit_km=rate)
    return mfa.Study(branches, [today, *centers], assumed)


@pytest.mark.parametrize(("count", "km"), [(5, 362), (10, 225), (3, 549)])
def test_als_athletics(count, km):
    """Watson et al., Supply Chain Network Design, as solved in ropinotex/network_optimization."""
    branches = mfa.read_branches(FOLDER / "als_stores.csv").value
    study = study_of(branches, mfa.read_centers(FOLDER / "als_warehouses.csv").value, 1)
    if count == 3:
        study = study.with_center("Allentown", pinned=True)
        study = study.with_center("Dallas", open=False).with_center("Baltimore", open=False)
    result = mfa.optimise(study, open_count=count)
    assert result.status == "optimal"
    assert result.plan.transport_cost / branches.annual_demand.sum() == pytest.approx(km, abs=1)


def test_daskins_49_nodes():
    """The optimum in Cui, Ouyang and Shen (2010)."""
    file = FOLDER / "daskin49.csv"
    branches = mfa.read_branches(file, columns={"demand": "first_demand"}).value
    centers = [replace(center, optional=True) for center in mfa.read_centers(file).value]
    assert [c.running_cost for c in centers] == pd.read_csv(file)["fixed_cost"].tolist()
    result = mfa.optimise(study_of(branches, centers, 1e-5 / 1.609344))
    assert (result.status, result.present_cost) == ("optimal", pytest.approx(857_128, rel=1e-3))


def test_five_of_als_sites_reach_at_most_the_published_share_within_800_km():
    branches = mfa.read_branches(FOLDER / "als_stores.csv").value
    study = study_of(branches, mfa.read_centers(FOLDER / "als_warehouses.csv").value, 1)
    kept = mfa.optimise(study.with_assumptions(service_km=800, service_share=0.958), open_count=5)
    assert kept.status == "optimal"
    assert mfa.summary(kept)["plan"]["service_share"] == pytest.approx(0.959, abs=5e-4)
    with pytest.raises(mfa.NoPlanError, match=r"at most 95\.9%.* 6 centers"):
        mfa.optimise(study.with_assumptions(service_km=800, service_share=0.96), open_count=5)
