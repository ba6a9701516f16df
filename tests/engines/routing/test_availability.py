"""Where PyVRP is not installed, the package still loads and says why it cannot plan tours."""

import subprocess
import sys
from pathlib import Path

import pytest

from mfa.basics.errors import InputError
from mfa.engines.routing import unavailable
from tests.engines.routing.cases import on_a_line, solved


def test_the_package_loads_without_pyvrp():
    script = (
        "import sys; sys.modules['pyvrp'] = None; "
        "from mfa.engines.routing import unavailable; print(unavailable())"
    )
    root = Path(__file__).parents[3]
    assert "Docker" in subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True)


def test_a_solve_without_pyvrp_is_refused_with_the_reason(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyvrp", None)
    with pytest.raises(InputError, match="PyVRP is missing"):
        solved(on_a_line([0], [1]))


def test_nothing_is_said_where_pyvrp_is_installed():
    pytest.importorskip("pyvrp")
    assert unavailable() is None
