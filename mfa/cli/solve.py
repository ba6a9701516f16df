"""`mfa solve`."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path

from mfa.basics.errors import InputError
from mfa.basics.text import quote
from mfa.cli.inputs import study_from
from mfa.cli.printing import print_json, print_lines, question_data
from mfa.engines.watch import Watch
from mfa.exports.formats import report_format, write_report
from mfa.investment.appraisal import Result
from mfa.reading.options import Question
from mfa.report import advice, wording
from mfa.report.network_charts import count_chart
from mfa.report.rollout import rollout_finding, rollout_notes, step_listing
from mfa.report.routes import RouteReport
from mfa.report.summary import summary
from mfa.report.tables import ROUTE_TABLES, TABLES, center_table, csv_bytes, table, table_names
from mfa.solve.curve import Curve, cost_by_count
from mfa.solve.optimise import model_as_lp, solve_request
from mfa.solve.phasing import phased
from mfa.solve.quick import appraise
from mfa.solve.recommending import has_candidates
from mfa.solve.request import Request
from mfa.solve.rollout import adopted, with_rollout
from mfa.storage.study_file import check_writable, is_study_file, load_study, save_study, write_file
from mfa.study import Study

_CURVE_KEYS = ("count", "status", "present_cost", "annual_cost", "investment", "npv")


def solve(arguments: argparse.Namespace) -> None:
    _check_outputs(arguments)
    notes: list[str] = []
    questions: list[Question] = []
    study = study_from(arguments, notes, questions)
    request = _request(arguments, study)
    designs = request.choose or request.place is not None
    if not is_study_file(arguments.file) and not (arguments.centers or "centers" in arguments.take):
        notes += [] if designs else ["No new centers were given, so the plan keeps today's."]
    if is_study_file(arguments.file) and not (designs or arguments.centers):
        request = _as_saved(request, load_study(arguments.file), study, notes)
    if arguments.lp:
        write_file(arguments.lp, model_as_lp(study, request).encode())
    stands = study.solution and not (designs or arguments.full_model)
    if stands and (study.routes or not arguments.routes):
        result = appraise(study)
    else:
        result = solve_request(study, request, Watch.lasting(request.time_limit))
    result = _timed(arguments, result, request, notes)
    curve = None
    if arguments.curve is not None:
        curve = cost_by_count(study, request, arguments.curve, Watch.lasting(request.time_limit))
        result = replace(result, study=replace(result.study, alternatives=curve.points))
    _write_outputs(arguments, result)
    content = summary(result)
    content["notes"] = notes + content["notes"]
    content["questions"] = list(map(question_data, questions))
    if curve:
        content["cost_by_count"] = [
            {key: getattr(point, key) for key in _CURVE_KEYS} for point in curve.points
        ]
    if arguments.json:
        print_json(content)
    else:
        print_lines(_lines(result, curve, content["notes"]))


def _request(arguments: argparse.Namespace, study: Study) -> Request:
    choose = None
    if arguments.open is not None:
        in_study = not arguments.current and any(not center.today for center in study.centers)
        listed = arguments.centers or in_study
        choose = "centers" if listed else "branches"
    if arguments.recommend:
        choose = "centers" if has_candidates(study) else "towns"
    request = Request(
        choose=choose,
        recommend=arguments.recommend,
        keep_today=arguments.recommend,
        open_count=None if arguments.open == "auto" else arguments.open,
        place=arguments.place,
        snap=arguments.snap,
        routes=arguments.routes,
        full_model=arguments.full_model,
    )
    if arguments.time_limit is None:
        return request
    return replace(request, time_limit=arguments.time_limit)


def _as_saved(request: Request, saved: Study, study: Study, notes: list[str]) -> Request:
    """A saved study that must be solved again is asked the same question again."""
    if saved.routes and saved.routes.in_case and not study.routes:
        notes.append("The saved tours no longer fitted, so they were planned again.")
        request = replace(request, routes=True)
    return replace(request, open_count=saved.solution.open_count if saved.solution else None)


def _timed(
    arguments: argparse.Namespace, result: Result, request: Request, notes: list[str]
) -> Result:
    saved = load_study(arguments.file).rollout if is_study_file(arguments.file) else None
    adopt = arguments.adopt_rollout or bool(saved and saved.in_case and not result.on_tours)
    if saved and saved.in_case and not result.study.rollout:
        fate = "it was timed again" if adopt else "every change is made at once"
        notes.append(f"The saved roll-out no longer fitted, so {fate}.")
    if not (arguments.rollout or adopt):
        return result
    study = result.study
    if not study.rollout:
        study = with_rollout(study, Watch.lasting(request.time_limit))
    return appraise(adopted(study) if adopt else study)


def _check_outputs(arguments: argparse.Namespace) -> None:
    """Before the solve, so that a slip in a file name, or an open file, does not waste it."""
    for path in arguments.report:
        report_format(path)
    if arguments.routes and (arguments.rollout or arguments.adopt_rollout):
        raise InputError("A roll-out is priced by direct trips. Leave out --routes or --rollout.")
    if arguments.lp and arguments.place is not None:
        raise InputError("Free placement has no PuLP model to write. Leave out --lp or --place.")
    named = (
        arguments.file,
        arguments.current,
        arguments.centers,
        arguments.distances,
        arguments.plants,
    )
    lists = {Path(file).resolve() for file in named if file and not is_study_file(file)}
    for path in filter(None, [*arguments.report, arguments.lp, arguments.save]):
        if Path(path).resolve() in lists:
            raise InputError(f"{quote(path, 200)} is one of the inputs. Choose another name.")
        check_writable(path)
    if arguments.tables and Path(arguments.tables).is_dir():
        for name in (*TABLES, *(ROUTE_TABLES if arguments.routes else ())):
            check_writable(_table_file(arguments.tables, name))


def _table_file(folder: str | Path, name: str) -> Path:
    return Path(folder) / f"{name}_table.csv"


def _write_outputs(arguments: argparse.Namespace, result: Result) -> None:
    if arguments.save:
        save_study(result.study, arguments.save)
    for path in arguments.report:
        write_report(result, path)
    if arguments.tables:
        folder = Path(arguments.tables)
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{quote(folder, 200)} cannot be made: {error.strerror}.") from error
        for name in table_names(result):
            write_file(_table_file(folder, name), csv_bytes(table(result, name)))


def _lines(result: Result, curve: Curve | None, notes: list[str]) -> list[str]:
    figures = dict.fromkeys([*wording.headline_figures(result), *wording.case_figures(result)])
    lines = [wording.verdict(result), wording.standing(result)]
    lines += [f"{advice.recommendation(result)}.", f"The plan: {advice.actions(result)}.", ""]
    lines += [f"  {figure.label:<26}{figure.text}" for figure in figures]
    centers = center_table(result).iloc[:, :6]
    formats = {"Latitude": "{:.4f}".format, "Longitude": "{:.4f}".format}
    lines += ["", centers.to_string(index=False, formatters=formats, float_format="{:,.0f}".format)]
    if result.study.routes:
        routes = RouteReport(result, result.study.routes)
        lines += ["", routes.verdict, *(f"  {f.label:<26}{f.text}" for f in routes.figures())]
    if result.study.rollout:
        timed = phased(result)
        lines += ["", f"{rollout_finding(timed)}.", *rollout_notes(timed)]
        lines += [f"  {when:<14}{paid:>9}  {what}" for when, what, paid in step_listing(timed).rows]
    if curve:
        units = wording.units_of(result)
        lines += ["", count_chart(curve, result.study, result.direct.baseline).title]
        lines += [
            f"  {p.count:>4}  {units.money(p.present_cost) if p.present_cost else 'no plan'}"
            for p in curve.points
        ]
    return [*lines, "", wording.conventions(result), *notes]
