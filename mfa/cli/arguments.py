"""The command line's flags."""

from __future__ import annotations

import argparse
from typing import Any

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.reading.branches import BRANCH_ROLES
from mfa.reading.offers import TOPICS
from mfa.reading.options import CHOICES
from mfa.solve.request import DEFAULT_TIME_LIMIT
from mfa.study.assumptions import DECLARATIONS

_READ_FLAGS = (
    "demand_period", "sheet", "country", "encoding", "separator", "header_row", "decimal",
    "coordinates", "flip", "grid", "kind", "span", "date_order", "cancelled", "unit", "hidden_rows",
    "sheets", "confirm", "other_rows", "repeats",
)  # fmt: skip
_ROUTER_HELP = "take road distances and times from this OSRM server"


def parser() -> argparse.ArgumentParser:
    main = argparse.ArgumentParser(
        prog="mfa",
        description="Decide where distribution centers go, and when they pay back. "
        "With no command, start the dashboard.",
        allow_abbrev=False,
    )
    main.add_argument("--port", type=int, metavar="N", help="default 8501")
    main.add_argument("--address", help="listen here; default localhost")
    main.add_argument("--router", metavar="URL", help=_ROUTER_HELP)
    commands = main.add_subparsers(dest="command", title="commands")

    check = commands.add_parser("check", help="show how a branch list is read", allow_abbrev=False)
    check.add_argument("file", metavar="FILE")
    _add_shared(check)

    solve = commands.add_parser(
        "solve", help="solve a study and print the case", allow_abbrev=False
    )
    solve.add_argument("file", metavar="BRANCHES|STUDY")
    add = solve.add_argument_group("input").add_argument
    add("--current", metavar="FILE", help="today's centers")
    add("--centers", metavar="FILE", help="proposed centers, or candidates")
    add("--plants", metavar="FILE", help="where goods come from, for the inbound leg")
    add(
        "--distances",
        metavar="FILE",
        help="columns from, to, km and optionally minutes; or a matrix",
    )
    add("--distances-in", choices=CHOICES["distances_in"], help="the unit of --distances")
    add(
        "--take", action="append", default=[], choices=TOPICS, metavar="OFFER",
        help=f"use what else the branch file holds: {', '.join(TOPICS)}; mfa check lists them",
    )  # fmt: skip
    add("--router", metavar="URL", default=argparse.SUPPRESS, help=_ROUTER_HELP)
    add("--pin", action="append", default=[], metavar="BRANCH=CENTER", help="by id and name")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help=", ".join(DECLARATIONS))
    add("--skip-bad-rows", action="store_true", help="leave out the rows that cannot be used")
    solving = solve.add_argument_group("solving")
    either = solving.add_mutually_exclusive_group().add_argument
    either(
        "--open", type=_count_or_auto, metavar="N",
        help="open N, or with 'auto' as many as pay, of --centers or else of the branch sites",
    )  # fmt: skip
    either("--place", type=int, metavar="N", help="place N centers anywhere, around any --centers")
    either(
        "--recommend", action="store_true",
        help="keep or close today's centers, and open as many as pay: of --centers, or in towns",
    )  # fmt: skip
    add = solving.add_argument
    add("--snap", action="store_true", help="move placed centers into towns")
    add("--routes", action="store_true", help="share tours between branches, today's too")
    add("--rollout", action="store_true", help="also find the best year for each change")
    add("--adopt-rollout", action="store_true", help="the same, and the case follows those years")
    add("--curve", type=int, metavar="N", help="also price the best plans with up to N centers")
    add("--full-model", action="store_true", help="hand PuLP the whole, unreduced model")
    add("--time-limit", type=float, metavar="SECONDS", help=f"default {DEFAULT_TIME_LIMIT:g}")
    add = solve.add_argument_group("output").add_argument
    add("--report", action="append", default=[], metavar="FILE", help=".pptx, .xlsx or .html")
    add("--tables", metavar="FOLDER", help="write every table as CSV")
    add("--lp", metavar="FILE", help="write the full PuLP model")
    add("--save", metavar="STUDY", help="write the study, with its solved plan")
    _add_shared(solve)

    studies = commands.add_parser(
        "studies", help="list every study in this machine's store", allow_abbrev=False
    )
    either = studies.add_mutually_exclusive_group().add_argument
    either("--json", action="store_true", help="print JSON alone")
    either("--backup", metavar="FILE", help="copy the store there, even while the server runs")
    return main


def _count_or_auto(text: str) -> int | str:
    if text != "auto" and not text.removeprefix("-").isdecimal():
        raise argparse.ArgumentTypeError("give a whole number, or auto")
    return text if text == "auto" else int(text)


def _add_shared(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print JSON alone")
    add = command.add_argument_group("reading the branch list").add_argument
    add("--demand-period", choices=CHOICES["demand_period"], help="what the demand covers")
    add("--sheet", metavar="NAME")
    add(
        "--column", action="append", default=[], metavar="ROLE=HEADER",
        help=f"{', '.join(BRANCH_ROLES)}; repeat demand to add columns; no header for none",
    )  # fmt: skip
    add("--country", metavar="CODE", help="where to look for towns and postcodes")
    add("--encoding", metavar="NAME", help="such as cp1252")
    add("--separator", metavar="CHARACTER", type=lambda text: "\t" if text == "tab" else text)
    add("--header-row", type=int, metavar="N", help="0 for none")
    add("--decimal", choices=CHOICES["decimal"], help="the decimal mark of amounts")
    add("--coordinates", choices=CHOICES["coordinates"], help="their order, or place by town")
    add("--flip", choices=CHOICES["flip"], help="swap the coordinates, or change their signs")
    add("--grid", metavar="EPSG", help="the grid of eastings and northings, such as EPSG:27700")
    add("--kind", choices=CHOICES["kind"], help="whether a row is a branch or an order line")
    add("--span", choices=CHOICES["span"], help="which of a history's lines count")
    add("--date-order", choices=CHOICES["date_order"], help="of dates such as 03/04/2024")
    add("--cancelled", choices=CHOICES["cancelled"], help="lines whose status says so")
    add("--other-rows", choices=CHOICES["other_rows"], help="budgets, goods in and the like")
    add("--repeats", choices=CHOICES["repeats"], help="lines that count the same goods again")
    add("--unit", metavar="NAME", help="count only the lines in this unit of measure")
    add("--sheets", choices=CHOICES["sheets"], help="read sheets of like columns as one history")
    add("--hidden-rows", choices=CHOICES["hidden_rows"], help="rows that a sheet hides")
    add(
        "--confirm", action="append", default=[], metavar="TOPIC",
        help="let the reading stand, where a question names this topic",
    )  # fmt: skip


def split_pair(flag: str, text: str, form: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"Write {flag} as {form}, not {quote(text)}.")
    return name.strip(), value.strip()


def read_options(arguments: argparse.Namespace) -> dict[str, Any]:
    columns: dict[str, list[str]] = {}
    for text in arguments.column:
        role, header = split_pair("--column", text, "ROLE=HEADER")
        if role not in BRANCH_ROLES:
            raise InputError(f"There is no role {quote(role)}. Use {', '.join(BRANCH_ROLES)}.")
        columns.setdefault(role, []).append(header)
    return {"columns": columns, **{name: getattr(arguments, name) for name in _READ_FLAGS}}
