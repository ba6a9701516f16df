"""The `mfa` command. docs/reference.md describes it."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Sequence

from mfa.basics.errors import InputError, NoPlanError, OutOfTimeError
from mfa.cli.arguments import parser
from mfa.cli.check import check
from mfa.cli.printing import explain_error
from mfa.cli.solve import solve
from mfa.cli.studies import studies
from mfa.geography.router_setting import routed_by

_INTERRUPTED = 130


def _run(arguments: argparse.Namespace) -> None:
    if arguments.command == "check":
        check(arguments)
    elif arguments.command == "solve":
        solve(arguments)
    elif arguments.command == "studies":
        studies(arguments)
    else:
        from mfa.ui.launch import launch  # Streamlit takes a second to load.

        launch(arguments.address, arguments.port)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        with routed_by(arguments.router):
            _run(arguments)
        sys.stdout.flush()
    except (InputError, NoPlanError) as error:
        print(explain_error(error), file=sys.stderr)
        return 2 if isinstance(error, InputError) else 4 if isinstance(error, OutOfTimeError) else 3
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0
