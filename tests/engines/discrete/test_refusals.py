"""Bad input, and problems with no plan: each is named with its cause."""

import numpy as np
import pytest

from mfa.basics.errors import InputError
from mfa.engines.discrete import Problem, allocate_quickly, locate, lp_text, solve
from tests.engines.discrete.cases import forever

COSTS = [[1, 2, 3], [3, 2, 1]]
INF = np.inf


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"costs": [[1, np.nan]]}, r"costs\[0, 1\] is NaN"),
        ({"costs": [[1, None]]}, r"costs\[0, 1\] is NaN"),
        ({"costs": [[-INF]]}, "is -inf"),
        ({"costs": [1, 2]}, "a row for each center"),
        ({"costs": [[]]}, "at least one of each"),
        ({"costs": [[1, 2], [3]]}, "rows of equal length"),
        ({"costs": [["a"]]}, "numbers only"),
        ({"costs": np.broadcast_to(1.0, (50_000, 50_000))}, "fewer candidate centers"),
        ({"fixed_costs": [1]}, "a list of 2, one for each center"),
        ({"fixed_costs": [1, INF]}, r"fixed_costs\[1\] is inf"),
        ({"loads": [1, -1, 1], "capacities": [5, 5]}, r"loads\[1\] is -1"),
        ({"loads": [1, 1, 1], "capacities": [5, -5]}, "non-negative"),
        ({"capacities": [5, 5]}, "without loads"),
        ({"open_count": 0}, "from 1 to 2"),
        ({"open_count": 3}, "from 1 to 2"),
        ({"open_count": 1.5}, "whole number"),
        ({"open_count": True}, "whole number"),
        ({"time_limit": -1}, "time_limit is -1"),
        ({"gap": np.nan}, "gap is nan"),
    ],
)
def test_bad_input(given, words):
    with pytest.raises(InputError, match=words):
        locate(**{"costs": COSTS, **given})


def test_a_count_below_the_centers_that_must_open():
    with pytest.raises(InputError, match="2 must open"):
        Problem(COSTS, must_open=[True, True], open_count=1)


@pytest.mark.parametrize("centers", [[2], [-1], [0.5], [True, False]])
def test_centers_that_do_not_exist(centers):
    with pytest.raises(InputError, match="from 0 to 1"):
        solve(Problem(COSTS), forever(), start=centers)
    with pytest.raises(InputError, match="from 0 to 1"):
        allocate_quickly(Problem(COSTS), centers)


def test_the_full_model_has_a_limit():
    problem = Problem(np.ones((300, 1_000)))
    with pytest.raises(InputError, match="300,000 center-branch pairs"):
        solve(problem, forever(), full_model=True)
    with pytest.raises(InputError, match="limit is 200,000"):
        lp_text(problem)


@pytest.mark.parametrize("full_model", [False, True])
@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"costs": [[1, INF], [1, INF]]}, "No center may serve branch 1."),
        ({"loads": [1, 9, 9], "capacities": [8, 8]}, "branches 1 and 2 is above the capacity"),
        ({"loads": [6, 6, 6], "capacities": [8, 8]}, "18 is above the total capacity of 16"),
        ({"loads": [4, 4, 4], "capacities": [8, 8], "open_count": 1}, "at least 2 centers"),
        ({"costs": [[1, INF], [INF, 1]], "open_count": 1}, "Too few centers"),
        ({"loads": [60, 60, 60], "capacities": [100, 100]}, "with one center for each branch"),
    ],
)
def test_no_plan_comes_with_its_reason_and_never_a_cost(given, words, full_model):
    location = solve(Problem(**{"costs": COSTS, **given}), forever(), full_model=full_model)
    assert (location.status, location.cost, location.open) == ("infeasible", None, ())
    assert len(location.assignment) == 0
    assert words in location.reason


def test_input_is_neither_changed_nor_frozen():
    given = {"costs": COSTS, "fixed_costs": [1, 1], "loads": [2, 2, 1], "capacities": [1, 4]}
    arrays = {name: np.array(values, dtype=float) for name, values in given.items()}
    assert locate(**arrays).status == "optimal"
    for name, array in arrays.items():
        assert (array.tolist(), array.flags.writeable) == (given[name], True)
