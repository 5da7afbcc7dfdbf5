"""Bad input gets one line with the file, the place and the cause, and never a traceback."""

import json
import tracemalloc
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import orcp
from orcp.formats.loading import FORMATS
from orcp.formats.native import as_json, from_json
from orcp.problems import limits
from tests.conftest import ROOT
from tests.formats.test_formats import FILES, machines_for
from tests.formats.test_spreadsheets import JOB_TABLES
from tests.samples import DEPTH


def jobs(text, top=""):
    return f'{{"format": 1, "problem": "scheduling", {top} "jobs": [{text}]}}'


A = '{"id": "a", "duration": 1}'
BAD_JSON = [
    (jobs(f"{A}, {A}"), "two jobs have the id 'a'"),
    (jobs('{"id": "a", "duration": 1, "after_any": ["b"]}'), "job 'a': after_any names the unknown id 'b'"),
    (jobs('{"id": "a", "duration": 1, "duration": 2}'), "repeats the key 'duration'"),
    (jobs('{"id": "a", "duration": -1}'), "jobs[0] (id 'a'): duration must not be negative"),
    (jobs('{"id": "a", "duration": true}'), "must be a number"),
    (jobs('{"id": "a", "duration": NaN}'), "must be finite"),
    (jobs('{"id": "a", "duration": 1e999999999}'), "limit of 40 digits"),
    (jobs(f'{{"id": "a", "duration": {"9" * 5000}}}'), "limit of 40 digits"),
    (jobs('{"id": "a", "durration": 1}'), "did you mean 'duration'"),
    (jobs(f'{A}, {{"id": "b", "duration": 1, "after_any": ["a"], "need": 2}}'), "need is 2"),
    (jobs(A, '"preemption": "any",'), "only for the makespan"),
    (jobs(A, '"machines": 1000000000,'), "more than the limit"),
    (jobs(A)[:-5], "line 1, column"),
    ('{"problem": "cover", "elements": [], "sets": [{"id": "s", "elements": []}]}', "the set is empty"),
    ('{"format": 2}', "format 2 is unknown"),
    ("[" * 100_000, "nested deeper"),
    ("", "the file is empty"),
]


@pytest.mark.parametrize(("text", "words"), BAD_JSON, ids=[words for _, words in BAD_JSON])
def test_bad_json(cli, text, words):
    Path("bad.json").write_text(text)
    outcome = cli("solve", "bad.json", "--json")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert outcome.err.startswith("orcp: bad.json: ")
    assert words in outcome.err


def test_a_missing_file_a_folder_and_a_file_that_is_too_large(cli):
    with Path("huge.json").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    outcome = cli("solve", "absent.json", ".", "huge.json")
    assert outcome.status == 2
    assert [line.split(": ")[1] for line in outcome.err.splitlines()] == ["absent.json", ".", "huge.json"]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("count", [4_000_000, 1_000_000_000])
def test_a_short_header_with_a_huge_count_allocates_nothing(tmp_path, format, count):
    lead = {"dimacs": "p edge ", "pace": "p hs ", "mtx": "%%MatrixMarket matrix coordinate\n"}.get(format, "")
    for header in (f"{count} 1", f"1 {count}", f"{count} 0", f"0 {count}", f"{count} {count} 0", f"{count}"):
        (tmp_path / "f").write_text(f"{lead}{header}\n")
        with suppress(orcp.InputError):
            orcp.load(tmp_path / "f", format, machines=machines_for(format))  # loads the reader
        tracemalloc.start()
        with suppress(orcp.InputError):
            orcp.load(tmp_path / "f", format, machines=machines_for(format))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 2**21, header


SEEDS = [(format, text) for format, (_, text, _) in FILES.items()] + [("csv", text) for text in JOB_TABLES]
SEEDS += [("csv", path.read_text()) for path in sorted(ROOT.glob("examples/*.csv"))]
JUNK = st.sampled_from(
    [*'019-.,;:"\n\t {}[]ex/%', "", "\0", "²", "٣", "1e400", "nan", "9" * 30, "\ud800", "id", "null"]
)
FUZZ = settings(derandomize=True, database=None, deadline=None, max_examples=1500 * DEPTH)


@FUZZ
@given(
    st.sampled_from(SEEDS),
    st.lists(st.tuples(st.integers(0, 999), st.integers(0, 6), JUNK), min_size=1, max_size=3),
    st.booleans(),
)
def test_a_damaged_file_is_read_or_refused_in_one_line(tmp_path_factory, seed, edits, detect):
    format, text = seed
    for place, length, junk in edits:
        place %= len(text) + 1
        text = text[:place] + junk + text[place + length :]
    path = tmp_path_factory.getbasetemp() / "fuzzed"
    path.write_bytes(text.encode(errors="surrogatepass"))
    try:
        instance = orcp.load(path, None if detect else format, machines=machines_for(format))
    except orcp.InputError as error:
        assert "\n" not in str(error)
    else:
        assert from_json(as_json(instance)) == instance


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 5) | st.floats() | JUNK,
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["id", "job", "order"]), inner, max_size=2)
    ),
    max_leaves=4,
)
INSTANCES = [orcp.generate(family, 3) for family in ("prec-pipelined", "and-or", "shop-release", "makespan")]


def overwritten(data, path, value):
    holder = data = json.loads(json.dumps(data))
    for step in path:
        key = list(holder)[step % len(holder)] if isinstance(holder, dict) else step % len(holder)
        if step is path[-1] or not holder[key] or not isinstance(holder[key], list | dict):
            holder[key] = value
            return data
        holder = holder[key]
    return data


@settings(FUZZ, max_examples=500 * DEPTH)
@given(st.sampled_from(INSTANCES), st.lists(st.integers(0, 50), min_size=1, max_size=5), VALUES)
def test_any_value_anywhere_in_an_instance_or_a_result(instance, path, value):
    result = orcp.solve(instance, time_limit=0)
    with suppress(orcp.InputError):
        changed = from_json(overwritten(as_json(instance), path, value))
        assert from_json(as_json(changed)) == changed
    with suppress(orcp.InputError):
        judged = orcp.check(instance, overwritten(result.to_json(), path, value))
        assert judged.lower_bound in (None, result.lower_bound)
