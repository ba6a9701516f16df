"""The LP file is the whole model, in the problem's own units."""

import highspy
import pytest

from mfa.engines.discrete import Problem, lp_text, solve
from tests.engines.discrete.cases import RULES, brute_force, forever, random_problem


@pytest.mark.parametrize("seed", range(6))
def test_another_reader_finds_the_same_optimum(seed, tmp_path):
    problem = random_problem(seed, RULES, centers=5, branches=5)
    (path := tmp_path / "model.lp").write_text(lp_text(problem))
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    cost = highs.getObjectiveValue() if solved else float("inf")
    assert cost == pytest.approx(brute_force(problem))


def test_the_full_model_is_not_reduced():
    problem = Problem([[1, 2, 3], [3, 2, 1]], None, [True, True], 2, [1, 1, 1], [2, 2])
    location = solve(problem, forever(), full_model=True)
    # Two O and six X. Three branches, six links, the count and two capacities.
    assert (location.variables, location.constraints) == (8, 12)
    assert "link_1_2: - O_1 + X_1_2 <= 0" in lp_text(problem)
