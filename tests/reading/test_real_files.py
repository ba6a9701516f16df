"""Public lists that cannot ship with the project. MFA_REAL_FILES names their folder."""

import json
import os
from pathlib import Path

import pytest

import mfa

FOLDER = Path(os.environ.get("MFA_REAL_FILES", Path(__file__).parents[3] / "shared" / "real_files"))
LISTING = FOLDER / "expected.json"
EXPECTED = json.loads(LISTING.read_bytes()) if LISTING.exists() else []


@pytest.mark.parametrize("expected", EXPECTED, ids=[each["file"] for each in EXPECTED])
def test_reads_unaided(expected):
    path = FOLDER / expected["file"]
    if expected["lat_col"] and not expected["rows_with_coords"]:
        with pytest.raises(mfa.InputError, match="decimal point"):
            mfa.read_branches(path)
        return
    reading = mfa.read_branches(path, skip_bad_rows=True)
    branches = reading.value
    for role, key in (
        ("latitude", "lat"),
        ("longitude", "lon"),
        ("id", "id"),
        ("demand", "demand"),
    ):
        assert reading.columns.get(role, [None])[0] == expected[f"{key}_col"]
    if not expected["lat_col"]:
        assert len(branches) + reading.bad_row_count == expected["rows"]
        assert len(branches) >= 0.8 * expected["rows"]
        return
    assert reading.bad_row_count == expected["rows"] - expected["rows_with_coords"]
    if expected["demand_sum"]:
        assert branches.annual_demand.sum() == expected["demand_sum"]
    # The expected means are over rows, and a repeated id at one place is one branch.
    by_row = mfa.read_branches(path, skip_bad_rows=True, columns={"id": ""}).value
    assert len(by_row) == expected["rows_with_coords"]
    assert 0 <= len(by_row) - len(branches) <= (expected["repeated_ids"] or 0)
    means = by_row.latitude.mean(), by_row.longitude.mean()
    assert means == pytest.approx((expected["mean_lat"], expected["mean_lon"]), abs=1e-6)
