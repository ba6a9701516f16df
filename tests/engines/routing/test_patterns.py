import math

import numpy as np
import pytest

from mfa.basics.errors import InputError
from mfa.engines.routing import even_patterns


def test_patterns_are_the_rotations_of_an_even_spread():
    assert even_patterns(6, 2) == ((0, 3), (1, 4), (2, 5))
    assert even_patterns(5, 2) == ((0, 2), (0, 3), (1, 3), (1, 4), (2, 4))


@pytest.mark.parametrize("periods", [1, 12, 13])
def test_gaps_differ_by_one_period_at_most(periods):
    for visits in range(1, periods + 1):
        patterns = even_patterns(periods, visits)
        assert len(set(patterns)) == periods // math.gcd(periods, visits)
        for pattern in patterns:
            gaps = np.diff([*pattern, pattern[0] + periods])
            assert len(gaps) == visits
            assert np.ptp(gaps) <= 1


@pytest.mark.parametrize("visits", [0, 5])
def test_visits_must_fit_the_cycle(visits):
    with pytest.raises(InputError, match="from 1 to 4"):
        even_patterns(4, visits)
