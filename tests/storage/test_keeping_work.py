import io
import json
import random
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

import mfa
from mfa import Center, InputError, Plant
from mfa.costing.distances import supply_km
from mfa.storage.store import ConflictError, Store, StoreError, new_id
from mfa.storage.study_file import study_bytes
from mfa.storage.study_format import VERSION
from mfa.study import (
    Alternative,
    Ranges,
    RoadsBetweenBranches,
    Rollout,
    Routes,
    Scenario,
    Solution,
    Tour,
    scenarios,
)
from mfa.study.assumptions import DECLARATIONS
from mfa.study.kept_legs import KeptLegs, SiteLegs, places_digest
from mfa.study.remembered import Correction, RememberedReading
from tests.cases import on_equator
from tests.reading.test_any_input import damaged

FIXTURES = Path(__file__).parents[1] / "fixtures"


def full_study():
    """Everything that format 1 holds. The fixtures were saved from this, so only add to it."""
    centers = [Center("=Süd <b>", 0, 2, pinned=True, capacity=2e5, opening_cost=9, running_cost=3)]
    study = on_equator([3, 4], centers, growth_rate=(0.05, 0.06), cycles_per_year=10, currency="€")
    listed = {"names": ["Añil", "NA"], "served_by": ["Today", ""], "deliveries": [10, 12]}
    study = study.changed(branches=replace(study.branches, source="b.csv", **listed))
    table = (
        b"from,to,km,minutes\nToday,b0,400,300\nb0,Today,410,310\nToday,b1,500,400\nb0,b1,120,90"
    )
    study = study.changed(roads=mfa.read_distances(table, study).value, plants=[Plant("P", 1, 1)])
    study = scenarios.kept(study.with_pin("b0", "=Süd <b>"), "Before")
    tours = ((Tour(0, center, (0, 1), (6_000.0, 6_000.0)),) for center in (1, 0))
    return replace(
        study,
        ranges=Ranges(fare=(-0.1, 0.3)),
        solution=Solution((1, 1), decided="routing", seconds=0.5),
        routes=Routes(*tours, 20_000.0),
    )


def fuller_study():
    """Everything that format 2 adds. Its fixtures were saved from this."""
    study = full_study()
    assumed = study.assumptions.updated(
        {"tax_rate": 0.2, "demand_growth": (0.1, 0), "toll_per_km": 1}
    )
    centers = [replace(c, handling_cost=0.5, closing_cost=-7, named=c.today) for c in study.centers]
    return replace(
        study,
        branches=replace(study.branches, deliveries=[10, float("nan")]),
        centers=centers,
        assumptions=assumed.updated({"order_cost": 12}, "derived"),
        ranges=Ranges(fare=(-0.1, 0.3), holding=(0, 2)),
        alternatives=(
            Alternative(1, "feasible", (centers[1],), 4, 3, 2, 1),
            Alternative(2, "unknown"),
        ),
        name="Süd <2027>",
    )


def study_by_road():
    """Everything that format 3 adds. Its fixtures were saved from this, with made-up legs."""
    study = fuller_study()
    study = replace(study, assumptions=study.assumptions.updated({"distances": "roads"}))
    today, new = ((center.latitude, center.longitude) for center in study.centers)
    sites = (
        SiteLegs(*today, [[401, 502, 203], [404, 505, 206]], [[1, 2, 3], [4, 5, 6]], [], []),
        SiteLegs(*new, [[150, 260, 170]], None, [0], [1]),
    )
    kept = KeptLegs(
        places_digest(study.branches, study.plants), sites, RoadsBetweenBranches([1], [99])
    )
    return replace(study, kept_legs=kept)


def study_with_a_promise():
    """Everything that format 4 adds. Its fixtures were saved from this."""
    study = study_by_road()
    promised = study.assumptions.updated({"service_km": 200, "service_share": 0.5})
    return replace(study, assumptions=promised)


def study_with_a_rollout():
    """Everything that format 5 adds. Its fixtures were saved from this."""
    earlier = study_with_a_promise()
    study = replace(earlier, routes=None).with_assumptions(yearly_budget=1e6)
    study = study.rolled_out(Rollout(((0, 2), (1, None)), proven=True))
    return replace(
        earlier, scenarios=(*earlier.scenarios, Scenario("Phased", replace(study, scenarios=())))
    )


def study_with_its_reading():
    """Everything that format 6 adds. Its fixtures were saved from this."""
    remembered = RememberedReading(
        ("Nr", "Ort", "Menge"), "month", (("decimal", "comma"), ("header_row", 2)),
        (("demand", ("Menge",)), ("date", ())), ("place",),
        (Correction("Ort", "Kassl", "", "Kassel"), Correction("Ort", "", "7", None)),
        (("today", False),),
    )  # fmt: skip
    study = study_with_a_rollout()
    first, *others = study.scenarios
    first = replace(first, study=replace(first.study, remembered=remembered))
    return replace(study, remembered=remembered, scenarios=(first, *others))


def keys_of(content, path=""):
    if isinstance(content, list):
        return {key for each in content for key in keys_of(each, path)}
    if not isinstance(content, dict):
        return set()
    return {
        k
        for name, each in content.items()
        for k in (f"{path}/{name}", *keys_of(each, f"{path}/{name}"))
    }


def saved_keys(file):
    with zipfile.ZipFile(file) as archive:
        members = {name: json.loads(archive.read(name)) for name in archive.namelist()}
    return {key for name, each in members.items() for key in keys_of(each, name.split("/")[0])}


@pytest.fixture
def store(tmp_path):
    with closing(Store(tmp_path / "new" / "studies.sqlite")) as opened:
        yield opened


def rewritten(change, build=full_study):
    with zipfile.ZipFile(io.BytesIO(study_bytes(build()))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    change(members)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def replaced(old, new):
    return rewritten(lambda m: m.update({"study.json": m["study.json"].replace(old, new)}))


def test_a_study_opens_identically(tmp_path, sample):
    for study in (full_study(), fuller_study(), mfa.optimise(sample).study):
        mfa.save_study(study, tmp_path / "a.mfa")
        opened = mfa.load_study(tmp_path / "a.mfa")
        assert opened == study
        assert mfa.summary(mfa.appraise(opened)) == mfa.summary(mfa.appraise(study))


def test_format_1_still_opens(tmp_path):
    assert mfa.load_study(FIXTURES / "study_v1.mfa") == full_study()
    with closing(Store(Path(shutil.copy(FIXTURES / "store_v1.sqlite", tmp_path)))) as old:
        assert old.load("fixture") == (full_study(), 1)


def test_format_1_gives_the_figures_that_it_gave_when_released():
    result = mfa.appraise(mfa.load_study(FIXTURES / "study_v1.mfa"))
    assert result.finance.npv == pytest.approx(341_061.05, abs=0.005)


def test_format_2_still_opens(tmp_path):
    opened = mfa.load_study(FIXTURES / "study_v2.mfa")
    assert opened == fuller_study()
    whose = map(opened.assumptions.source_of, ("toll_per_km", "order_cost", "wage_per_km"))
    assert list(whose) == ["user", "derived", "example"]
    with closing(Store(Path(shutil.copy(FIXTURES / "store_v2.sqlite", tmp_path)))) as old:
        assert old.load("fixture") == (fuller_study(), 1)


def test_format_3_still_opens_with_the_legs_that_it_kept(tmp_path):
    with closing(Store(Path(shutil.copy(FIXTURES / "store_v3.sqlite", tmp_path)))) as old:
        stored, _ = old.load("fixture")
    for opened in (mfa.load_study(FIXTURES / "study_v3.mfa"), stored):
        assert opened == study_by_road()
        result = mfa.appraise(opened)
        assert result.plan.service.trips.out_km.tolist() == [150, 260]
        assert supply_km(opened, opened.centers[0]) == [206]


@pytest.mark.parametrize(
    ("version", "build"),
    [(4, study_with_a_promise), (5, study_with_a_rollout), (6, study_with_its_reading)],
)
def test_later_formats_still_open(tmp_path, version, build):
    assert mfa.load_study(FIXTURES / f"study_v{version}.mfa") == build()
    with closing(Store(Path(shutil.copy(FIXTURES / f"store_v{version}.sqlite", tmp_path)))) as old:
        assert old.load("fixture") == (build(), 1)


def test_a_newly_saved_key_forces_a_new_format_version():
    """If this fails, raise the version (an assumption's `since` does) and save its fixture."""
    now = saved_keys(io.BytesIO(study_bytes(study_with_its_reading())))
    assert now == saved_keys(FIXTURES / f"study_v{VERSION}.mfa")
    for version in range(1, VERSION + 1):
        then = saved_keys(FIXTURES / f"study_v{version}.mfa")
        declared = {name for name, each in DECLARATIONS.items() if each.since <= version}
        prefix = "study.json/study/assumptions/"
        assert declared == {key.removeprefix(prefix) for key in then if key.startswith(prefix)}


@pytest.mark.parametrize(
    ("build", "reason"),
    [
        (lambda: replaced(b'"version": %d' % VERSION, b'"version": 99'), "newer mfa"),
        (lambda: study_bytes(full_study())[:-40], "cut short"),
        (lambda: b"id,lat,lon", "not a saved study"),
        (lambda: rewritten(lambda members: members.popitem()), "is missing"),
        (lambda: replaced(b'"holding_cost": 0.1', b'"holding_cost": 0'), "holding_cost"),
        (lambda: replaced(b'"pinned": true', b'"pinned": "no"'), "pinned is of the wrong type"),
        (lambda: replaced(b'"pins"', b'"extra": 1, "pins"'), "unknown field extra"),
        (lambda: replaced(b"6000.0", b"5000.0"), "do not deliver the demand"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_with_the_reason(build, reason):
    with pytest.raises(InputError, match=reason):
        mfa.load_study(build())


@pytest.mark.parametrize("build", [full_study, study_by_road, study_with_its_reading])
def test_fuzzed_study_files_open_or_are_refused(build):
    generator, outcomes = random.Random(0), set()

    def scramble(members):
        name = generator.choice(sorted(members))
        content = node = json.loads(members[name])
        while True:
            key = generator.choice(list(node) if isinstance(node, dict) else range(len(node)))
            if not (isinstance(node[key], dict | list) and node[key] and generator.random() < 0.85):
                break
            node = node[key]
        node[key] = generator.choice([None, -1, 1, 1.5, 1e300, "x", [], {}, True, [[1]]])
        members[name] = json.dumps(content)

    whole = study_bytes(build())
    for attempt in range(240):
        data = rewritten(scramble, build) if attempt % 4 else damaged(whole, generator)
        try:
            outcomes.add(mfa.summary(mfa.appraise(mfa.load_study(data)))["status"])
        except (InputError, mfa.NoPlanError):
            outcomes.add("refused")
    assert {"feasible", "refused"} <= outcomes


def test_the_store_keeps_studies_apart_and_deletes_them_whole(store, sample):
    mine, theirs = new_id(), new_id()
    store.save(mine, full_study(), store.save(mine, sample, 0))
    store.save(theirs, sample, 0)
    assert store.load(mine) == (full_study(), 2)
    store.delete(mine)
    assert (store.load(mine), store.load("%"), store.load(theirs)) == (None, None, (sample, 1))
    with closing(sqlite3.connect(store.path)) as database:
        assert database.execute("SELECT study FROM parts").fetchall() == [(theirs,)]


def test_a_stale_revision_never_overwrites(store, sample):
    store.save("a", full_study(), store.save("a", sample, 0))
    for revision in (0, 1):
        with pytest.raises(ConflictError):
            store.save("a", sample, revision)
    assert store.load("a") == (full_study(), 2)


def test_an_unwritable_store_says_so(tmp_path, sample):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError):
        Store(tmp_path / "file" / "studies.sqlite").save("a", sample, 0)


SAVE_AND_HANG = """
import sys, time, pathlib, mfa
from mfa.storage import store, study_format

def hang(part):
    print("saving", flush=True)
    time.sleep(600)

study_format.encode_part = hang
store.Store(pathlib.Path(sys.argv[1])).save("a", mfa.sample_study(), 1)
"""


def test_being_killed_mid_save_leaves_the_last_good_study(store):
    store.save("a", full_study(), 0)
    store.close()
    command = [sys.executable, "-c", SAVE_AND_HANG, store.path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=FIXTURES.parents[1]) as saver:
        # By now it has replaced the manifest and deleted the old parts.
        assert saver.stdout.readline().strip() == b"saving"
        saver.kill()
    assert store.load("a") == (full_study(), 1)
