import re
from pathlib import Path

import mfa
from mfa.cli.arguments import parser
from mfa.study.assumptions import DECLARATIONS

ROOT = Path(__file__).parents[1]
REFERENCE = (ROOT / "docs" / "reference.md").read_text("utf-8")


def assumption_rows():
    defaults = mfa.Assumptions()
    for name, declared in DECLARATIONS.items():
        default = getattr(defaults, name)
        shown = f"{default:g}" if isinstance(default, float) else str(default).lower()
        unit = declared.unit.removeprefix("%").strip()
        yield f"| `{name}` | {shown} | {unit} | {declared.allowed} | {declared.help} |"


def test_the_reference_lists_every_assumption_as_declared():
    assert [row for row in assumption_rows() if row not in REFERENCE] == []


def test_the_reference_names_the_whole_public_surface():
    assert all(getattr(mfa, name) and f"`{name}" in REFERENCE for name in mfa.__all__)
    (commands,) = (action.choices for action in parser()._actions if action.dest == "command")
    documented = REFERENCE + (ROOT / "docs" / "files.md").read_text("utf-8").replace("_", "-")
    flags = set(re.findall(r"--([a-z-]+)", commands["solve"].format_usage()))
    assert [
        flag for flag in flags if f"--{flag}" not in documented and f"`{flag}`" not in documented
    ] == []


def test_the_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", REFERENCE, re.DOTALL)[1], {})
    assert mfa.load_study("best.mfa").solution.proven


def headings(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_links_lead_somewhere():
    pages = [ROOT / folder / "README.md" for folder in (".", "data", "benchmarks")]
    broken = []
    for page in (*pages, *(ROOT / "docs").glob("*.md")):
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in headings(target)):
                broken.append((page.name, path, anchor))
    assert broken == []
