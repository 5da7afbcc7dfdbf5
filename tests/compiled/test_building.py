"""A user never sees the compiler, whatever state the cache is in."""

import os
import resource
import shutil
import subprocess
import sys
import time

import pytest

from orcp.compiled import cache, keys
from orcp.runs import compiling
from tests.conftest import ROOT

MODULE = """
from orcp.compiled.kernels import kernel

@kernel
def twice(number):
    return 2 * number

def warm():
    twice(1)
"""
USE = """
import time
from orcp.compiled.building import is_ready, load
at_once = is_ready("doubling")
while not is_ready("doubling"):
    time.sleep(0.02)
twice = load("doubling").twice
print(at_once, twice(21), sum(twice.stats.cache_hits.values()))
"""
BUILT, CACHED, UNSAVED = "False 42 1\n", "True 42 1\n", "False 42 0\n"
as_root = pytest.mark.skipif(os.getuid() != 0, reason="only root can give a file away")


def use(folder, sources="sources", **settings):
    places = {"ORCP_CACHE": "cache", "XDG_CACHE_HOME": "home", "TMPDIR": "."}
    variables = {name: str(folder / place) for name, place in places.items()} | {"PYTHONPATH": str(ROOT)}
    variables |= {"PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", USE]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, cwd=folder / sources, env=os.environ | variables, **settings
    )


@pytest.fixture
def project(tmp_path):
    (tmp_path / "sources").mkdir()
    (tmp_path / "sources" / "doubling.py").write_text(MODULE)
    return tmp_path


@pytest.fixture
def folders(tmp_path, monkeypatch):
    """Two candidates for the cache of this process."""
    candidates = tmp_path / "first", tmp_path / "second"
    monkeypatch.setattr(cache, "_candidates", lambda: candidates)
    monkeypatch.setattr(cache, "folders", cache.folders.__wrapped__)
    return candidates


def test_workers_share_one_build_which_survives_a_reinstall_and_heals(project):
    assert [worker.communicate()[0] for worker in [use(project), use(project)]] == [BUILT] * 2
    assert [path.name for path in (project / "sources").iterdir()] == ["doubling.py"]
    shutil.copytree(project / "sources", project / "elsewhere", copy_function=shutil.copy)
    assert use(project, "elsewhere").communicate()[0] == CACHED
    (entry,) = (project / "cache").glob("*.kernel")
    entry.write_bytes(b"")
    assert [use(project).communicate()[0] for _ in range(2)] == [BUILT, CACHED]


def test_where_nothing_can_be_saved_it_is_compiled_in_the_process(project):
    def as_if_full():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    assert use(project, preexec_fn=as_if_full).communicate()[0] == UNSAVED
    assert not list((project / "cache").glob("*.kernel*"))


def test_every_source_that_a_kernel_can_inline_is_part_of_its_key(monkeypatch):
    source, text = ROOT / "orcp/search/covers/set_cover/ordering.py", keys._text
    found = {keys.key_for(source)}
    for changed in "ordering.py", "caps.py", "lines.py", "transpositions.py", "vectors.py", "arrays.py":
        monkeypatch.setattr(keys, "_text", lambda file, changed=changed: text(file) + "\n" * (file.name == changed))
        found.add(keys.key_for(source))
    assert len(found) == 7


def test_kernels_import_in_the_one_way_that_keys_follow():
    for file in [*ROOT.glob("orcp/**/*.py"), *ROOT.glob("heuristics/**/*.py")]:
        if "orcp.compiled.kernels" in (text := file.read_text(encoding="utf-8")):
            assert not any(f"\n{start}" in text for start in ("import orcp", "import heuristics", "from .")), file


@pytest.mark.parametrize("damage", [lambda content: content[:-1], lambda content: content[:-1] + b"?"])
def test_a_damaged_entry_counts_as_missing(folders, damage):
    assert cache.write("entry", b"code") and cache.read("entry") == b"code"
    shutil.copy(folders[0] / "entry", folders[0] / "renamed")
    (folders[0] / "entry").write_bytes(damage((folders[0] / "entry").read_bytes()))
    assert cache.read("entry") is cache.read("renamed") is None


def give_away(path):
    os.chown(path, 12345, 12345, follow_symlinks=False)


def behind_a_link(path):
    path.symlink_to(path.rename(path.with_name("target")))


@pytest.mark.parametrize(
    "expose",
    [
        lambda folder: folder.chmod(0o777),
        lambda folder: folder.chmod(0o775),
        lambda folder: (folder / "entry").chmod(0o666),
        lambda folder: behind_a_link(folder / "entry"),
        pytest.param(give_away, marks=as_root),
        pytest.param(lambda folder: give_away(folder / "entry"), marks=as_root),
        pytest.param(lambda folder: (behind_a_link(folder), give_away(folder)), marks=as_root),
    ],
)
def test_what_another_user_could_have_written_is_never_read(folders, expose):
    cache.write("entry", b"code")
    expose(folders[0])
    assert cache.read("entry") is None
    assert cache.write("entry", b"anew") and cache.read("entry") == b"anew"


@pytest.mark.parametrize("obstacle", ["read-only", "full"])
def test_a_cache_that_cannot_be_written_is_still_read(folders, monkeypatch, obstacle):
    cache.write("entry", b"code")
    if obstacle == "full":
        usage = shutil.disk_usage(folders[0])
        monkeypatch.setattr(shutil, "disk_usage", lambda path: usage._replace(free=usage.free * (path != folders[0])))
    else:
        monkeypatch.setattr(os, "access", lambda path, mode: path != folders[0])  # root may write anywhere
    assert cache.write("other", b"more") and (cache.read("entry"), cache.read("other")) == (b"code", b"more")
    assert [path.name for path in folders[1].iterdir()] == ["other"]


def test_only_our_own_unused_entries_are_cleared_out(folders):
    key = "0123456789abcdef"
    for name in f"unused-{key}.kernel", f"used-{key}.kernel", "notes.txt":
        cache.write(name, b"code")
    for folder, file in (f"plain-{key}", "search.nbi"), (f"photos-{key}", "cat.png"):
        (folders[0] / folder).mkdir()
        (folders[0] / folder / file).touch()
    for path in folders[0].iterdir():
        os.utime(path, (0, time.time() - 40 * 24 * 3600))
    cache.read(f"used-{key}.kernel")
    cache.clear_out_old_entries()
    assert {path.name for path in folders[0].iterdir()} == {f"used-{key}.kernel", "notes.txt", f"photos-{key}"}


def test_the_command_compiles_what_is_missing(cli, project, folders, monkeypatch):
    monkeypatch.setenv("ORCP_CACHE", str(folders[0]))
    monkeypatch.syspath_prepend(project / "sources")
    (project / "sources" / "broken.py").write_text("def warm(): 1 / 0")
    monkeypatch.setattr(compiling, "COMPILED", ["doubling"])
    first, second = cli("compile"), cli("compile")
    assert "1 of 1: doubling" in first.err and "0 of 1 modules" in second.err
    assert (
        (first.status, first.out) == (second.status, second.out) == (0, f"all engines are compiled, in {folders[0]}\n")
    )
    monkeypatch.setattr(compiling, "COMPILED", ["broken"])
    assert (failed := cli("compile")).status == 3 and "ZeroDivisionError" in failed.err
    folders[0].chmod(0o777)
    assert (refused := cli("compile")).status == 2 and "you alone can write to" in refused.err


def test_every_module_that_can_be_warmed_is_compiled():
    sources = [*ROOT.glob("orcp/**/*.py"), *ROOT.glob("heuristics/**/*.py")]
    warmed = {
        ".".join(file.relative_to(ROOT).with_suffix("").parts) for file in sources if "\ndef warm(" in file.read_text()
    }
    assert warmed and warmed <= set(compiling.COMPILED)


def test_quick_solves_load_no_compiler():
    families = "mssc", "gmssc", "or", "or-release", "release", "makespan", "shop", "shop-preemptive", "shop-release"
    sizes = [*((family, 14) for family in families), ("parallel-sum", 10)]
    code = f"import orcp, sys; [orcp.solve(orcp.generate(*each), workers=1) for each in {sizes}]"
    assert subprocess.run([sys.executable, "-c", f"{code}; sys.exit('numba' in sys.modules)"], cwd=ROOT).returncode == 0
