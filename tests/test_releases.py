"""What was written against a release keeps working, and what it stored keeps opening.

Each folder in `releases` was written by that version, through `record_release.py`.
"""

import contextlib
import importlib
import io
import json
import pickle
import shutil
from pathlib import Path

import pytest
import record_release
from stored import CLUB, facts, results, square_grid

import workbench as wb
from workbench.cli import main
from workbench.methods.exact import _branching

pytestmark = pytest.mark.filterwarnings("ignore::workbench.Notice")


@pytest.fixture(params=sorted(Path(__file__).with_name("releases").iterdir()), ids=lambda p: p.name)
def release(request):
    return request.param


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def accepts_every_call(now, then):
    """Arguments keep their names, places and defaults, and new ones are optional."""
    by_place = [each for each in then if not each.startswith("*")]
    loosened = {each.removeprefix("*") for each in now}
    return (
        all(old in (new, new.partition("=")[0]) for old, new in zip(by_place, now, strict=False))
        and all(
            each.removeprefix("*") in loosened | {x.partition("=")[0] for x in loosened}
            for each in then
        )
        and all("=" in each or each.startswith("**") for each in set(now) - set(then))
    )


@pytest.mark.parametrize(
    ("now", "verdict"),
    [
        (["graph", "seed=0", "*weight=True", "*fixed=None"], True),
        (["graph", "seed=0", "weight=True"], True),
        (["graph", "k=2", "seed=0", "*weight=True"], False),
        (["graph", "*seed=0", "*weight=True"], False),
        (["graph", "seed=1", "*weight=True"], False),
        (["graph", "seed=0"], False),
        (["graph", "seed=0", "*weight=True", "*fixed"], False),
    ],
)
def test_a_break_of_a_signature_is_noticed(now, verdict):
    assert accepts_every_call(now, ["graph", "seed=0", "*weight=True"]) is verdict


def test_names_and_arguments_stay(release):
    imports = release / "imports.txt"  # the notebooks of 0.1.0 needed no more than the public names
    now = record_release.names(imports.read_text().split() if imports.exists() else [])
    broken = {
        name: now.get(name, "gone")
        for name, then in read(release / "names.json").items()
        if name not in now or (then is not None and not accepts_every_call(now[name], then))
    }
    assert broken == {}


def test_commands_and_flags_stay(release):
    now, then = record_release.flags(), read(release / "flags.json")
    for flag, was in then.items():
        assert now[flag]["nargs"] == was["nargs"], flag
        assert now[flag]["required"] <= was["required"], flag
        assert now[flag]["choices"] is None or set(was["choices"]) <= set(now[flag]["choices"])
    commands = {flag.split()[0] for flag in then}
    new = [flag for flag in set(now) - set(then) if flag.split()[0] in commands]
    assert [flag for flag in new if now[flag]["required"]] == []


def test_modules_stay_importable(release):
    for name in (release / "modules.txt").read_text().split():
        assert importlib.import_module(name).__name__ == name


def test_pickled_results_open_whole(release):
    stored = pickle.loads((release / "results.pickle").read_bytes())
    for name, then in read(release / "facts.json").items():
        now = facts(stored[name])
        assert {key: now[key] for key in then} == then, name


def test_pickled_results_can_be_worked_with(release):
    stored = pickle.loads((release / "results.pickle").read_bytes())
    assert wb.leiden(stored["graph"]) == stored["partition"]
    assert stored["dataset"].node_data["club"].tolist() == CLUB.node_data["club"].tolist()
    assert stored["removal tree"].remaining(1).n_edges == stored["graph"].n_edges - 1
    resumed = stored["crawl"].resume(9, neighbours=square_grid)
    assert resumed.order == wb.local_community(square_grid, (0, 0), steps=9).order


def test_todays_pickles_name_no_private_module_of_their_own():
    """Each module that a pickle names must stay for ever."""
    named = set()

    class Watcher(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(module)
            return super().find_class(module, name)

    Watcher(io.BytesIO(pickle.dumps(results()))).load()
    private = {name for name in named if name.startswith("workbench") and "._" in name}
    assert private == {"workbench.methods.local._exploration", "workbench.methods.local._crawl"}


def test_a_graph_file_opens_whole(release):
    now, then = facts(wb.read_graph(release / "graph.wbg")), read(release / "facts.json")["graph"]
    assert {key: now[key] for key in then} == then | {"name": "graph"}


def test_solved_bipartitions_are_not_solved_again(release, tmp_path, monkeypatch):
    start = wb.cnm(CLUB).best()
    afresh = wb.split_merge(CLUB, start)
    monkeypatch.setattr(_branching, "solve", lambda *_: pytest.fail("it was solved again"))
    resumed = wb.split_merge(CLUB, start, resume=shutil.copy(release / "solved.jsonl", tmp_path))
    assert resumed.partition == afresh.partition and resumed.proven


@pytest.fixture
def project(release, tmp_path):
    shutil.copytree(release / "results", tmp_path / "results" / "quick")
    (tmp_path / "notebooks" / "papers").mkdir(parents=True)
    shutil.copy(release / "club.ipynb", tmp_path / "notebooks" / "papers")
    (tmp_path / "params.yaml").write_text("quick:\n  club:\n    network: karate\n")
    (tmp_path / "dvc.yaml").write_text("stages: {}\n")
    with contextlib.chdir(tmp_path):
        yield tmp_path


def test_a_record_gives_the_same_scorecard(release, project):
    scorecard = project / "results" / "quick" / "scorecard.json"
    scorecard.unlink()
    assert main(["report", "--profile", "quick"]) == 0
    for then, now in zip(read(release / "results/scorecard.json"), read(scorecard), strict=True):
        assert {key: now[key] for key in then} == then
    assert main(["compare", "results/quick", str(release / "results")]) == 0


def test_a_notebook_gives_the_same_verdicts(release, project):
    shutil.rmtree(project / "results")
    assert main(["run", "notebooks/papers/club.ipynb", "--profile", "quick"]) == 0
    assert main(["report", "--profile", "quick"]) == 0
    assert main(["compare", "results/quick", str(release / "results")]) == 0
