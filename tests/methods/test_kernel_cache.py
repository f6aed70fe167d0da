"""The cache of compiled kernels is used when it is sound, and only then."""

import errno
import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from numba.core import caching, codegen

from workbench._support.kernel_cache import KernelCache

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

HEAD = "from workbench._support.compiled import kernel\n"
CALLEE = HEAD + "@kernel\ndef inner(x):\n    return x + {}\n"
CALLER = HEAD + "from callee import inner\n@kernel\ndef outer(x):\n    return 2 * inner(x)\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    (tmp_path / "caller.py").write_text(CALLER)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    return tmp_path


def run(argument=1):
    """What a new process would compute, and whether it took the kernel from the cache."""
    outer = importlib.import_module("caller").outer
    result = outer(argument)
    del sys.modules["caller"], sys.modules["callee"]
    return result, bool(outer.stats.cache_hits)


def fill_the_disk(patch):
    def fail(file, content):
        with file.open("wb") as opened:
            opened.write(content[:100])
        raise OSError(errno.ENOSPC, "No space left on device")

    patch.setattr(Path, "write_bytes", fail)


def forbid_writing(patch):
    def refuse(_):
        raise PermissionError

    patch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)


def pretend_processor(patch, name):
    patch.setattr(codegen.CPUCodegen, "magic_tuple", lambda _: ("a family", name, ""))


def test_a_change_to_a_callee_in_another_file_is_noticed(folder):
    assert [run(), run()] == [(4, False), (4, True)]
    (folder / "callee.py").write_text(CALLEE.format(10))
    assert [run(), run()] == [(22, False), (22, True)]


def test_a_file_edited_between_import_and_first_call_leaves_no_old_code(folder):
    importlib.import_module("caller")
    (folder / "callee.py").write_text(CALLEE.format(10))
    assert [run(), run(), run()] == [(4, False), (22, False), (22, True)]


def test_a_caller_that_kept_a_reloaded_callee_leaves_no_old_code(folder):
    importlib.import_module("caller")
    (folder / "callee.py").write_text(CALLEE.format(10))
    importlib.reload(sys.modules["callee"])
    assert [run(), run()] == [(4, False), (22, False)]


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:-400] + bytes(100) + content[-300:],
    ],
    ids=["emptied", "cut short", "overwritten"],
)
def test_a_damaged_file_is_replaced(folder, damage):
    run()
    files = list(folder.rglob("*.nbc"))
    assert len(files) == 2
    for file in files:
        file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [(4, False), (4, True)]


def test_a_full_disk_stops_nothing(folder, monkeypatch):
    fill_the_disk(monkeypatch)
    assert [run(), run()] == [(4, False), (4, False)]
    assert "No space" in KernelCache.failure
    assert not list(folder.rglob("*.nbc"))


def test_a_half_written_entry_does_not_bring_back_old_code(folder, monkeypatch):
    run()
    (folder / "callee.py").write_text(CALLEE.format(10))
    with monkeypatch.context() as patch:
        fill_the_disk(patch)
        run()
    assert run() == (22, False)


def test_no_folder_need_be_writable(folder, monkeypatch):
    forbid_writing(monkeypatch)
    assert [run(), run()] == [(4, False), (4, False)]


def test_a_cache_is_read_where_nothing_can_be_written(folder, monkeypatch):
    run()
    forbid_writing(monkeypatch)
    assert run() == (4, True)


def test_the_installations_cache_is_read_beside_a_users_own(folder, monkeypatch):
    run()
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(folder / "own"))
    assert [run(), run(1.0), run(1.0)] == [(4, True), (4, False), (4, True)]
    assert len(list((folder / "own").rglob("*.nbc"))) == 2


def test_a_cache_serves_a_copy_of_the_installation(folder, tmp_path_factory, monkeypatch):
    run()
    copy = tmp_path_factory.mktemp("elsewhere") / "copy"
    shutil.copytree(folder, copy, copy_function=shutil.copyfile)  # with new dates
    shutil.rmtree(folder / "__pycache__")
    monkeypatch.syspath_prepend(copy)
    assert run() == (4, True)


def test_each_processor_has_its_own_code_or_takes_the_portable_one(folder, monkeypatch):
    def is_cached_on(processor):
        pretend_processor(monkeypatch, processor)
        return run()[1]

    assert [is_cached_on(name) for name in ("old", "new", "old")] == [False, False, True]
    assert [is_cached_on(name) for name in ("generic", "third")] == [False, True]
    monkeypatch.setattr(KernelCache, "accepts_portable", False)
    assert not is_cached_on("third")


def test_writers_side_by_side_lose_nothing(folder, monkeypatch):
    """A second writer does all its work while the first is about to put a file in place."""
    outer, replace = importlib.import_module("caller").outer, os.replace

    def let_another_in(*paths):
        monkeypatch.setattr(os, "replace", replace)
        del sys.modules["caller"], sys.modules["callee"]
        assert run(1.0) == (4, False)
        replace(*paths)
        importlib.import_module("caller")

    monkeypatch.setattr(os, "replace", let_another_in)
    outer(1)
    assert [run(), run(1.0)] == [(4, True), (4, True)]
    assert len(list(folder.rglob("*.nbc"))) == 4


def test_constants_defaults_and_narrow_integers_share_one_version(folder):
    (folder / "callee.py").write_text(CALLEE.format("y").replace("(x)", "(x, y=1)"))
    calls = "inner(x) + inner(0, y=x) + inner(np.int32(x), -5)"
    (folder / "caller.py").write_text("import numpy as np\n" + CALLER.replace("inner(x)", calls))
    callee = importlib.import_module("callee").inner
    assert run(7) == (2 * 8 + 7 + 2, False)
    assert callee.inner.signatures == [(numba.int64, numba.int64)]
    assert callee(2) == 3  # Python can still call it


EVERY_FAMILY = """
import workbench as wb
graph = wb.datasets.load("karate")
for method in ("leiden", "cnm", "wakita-tsurumi", "noack-rotta", "girvan-newman"):
    print(wb.detect(graph, method).communities)
signs = [(i, (i * i + 3) % 17, (-1) ** (i % 3)) for i in range(17)]
print(wb.leiden(wb.as_graph(signs, directed=True, signed=True), max_size=5).communities)
print(wb.temporal_communities([[(0, 1), (i % 2, 2), (3, 4)] for i in range(90)], iterations=1))
print(wb.local_community(graph, graph.nodes[0]).order)
print(wb.exact_bipartition(graph), wb.optimal([(i, (i + 1) % 5) for i in range(5)], None))
"""


def test_the_methods_give_the_same_results_as_plain_python(capsys):
    exec(EVERY_FAMILY, {})
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", EVERY_FAMILY]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    interpreted = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert interpreted.stdout == capsys.readouterr().out, interpreted.stderr
