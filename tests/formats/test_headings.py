"""A table is read as the problem that its headings pose, or refused with the option that settles it."""

import csv
import re
import shlex
from pathlib import Path

import pytest

import orcp
from orcp import CoverInstance, CoverSet, Element, Job, SchedulingInstance, ShopJob
from orcp.problems.errors import unknown

KILLS = CoverInstance([Element("a"), Element("b")], [CoverSet("m", ["a"]), CoverSet("n", ["a", "b"])])


@pytest.fixture
def read(tmp_path):
    def load(text, format=None, **options):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return orcp.load(tmp_path / "table.csv", format, **options)

    return load


@pytest.fixture
def solve(cli):
    def run(text, *options, name="table.csv"):
        Path(name).write_text(text, encoding="utf-8")
        return cli("solve", name, "--workers", 1, *options)

    return run


@pytest.mark.parametrize(
    "header",
    [
        "job,p,w,r",
        "j,P,W,R",
        "Job,p_j,w_j,r_j",
        "job,pj,wj,rj",
        "job,p\u2c7c,w\u2c7c,r\u2c7c",
        "job,$p_{j}$,$w_{j}$,$r_{j}$",
        "Activity,Duration in days,Job weight,Earliest start",
        "TaskID,ProcessingTime,Weights,ArrivalTime",
        "item,p,w,r",
    ],
)
def test_the_headings_of_the_field(read, header):
    assert read(f"{header}\nx,5,2,0\ny,3,7,4\n") == SchedulingInstance([Job("x", 5, 2), Job("y", 3, 7, 4)])


@pytest.mark.parametrize("heading", ["Predecessors", "prerequisite(s)", "Immediate predecessors", "depends on"])
def test_a_neutral_list_means_all(read, heading):
    assert read(f"task,time,{heading}\n1,2,-\n2,3,none\n3,1,1;2\n").jobs[2] == Job("3", 1, after_all=["1", "2"])


@pytest.mark.parametrize(
    "header",
    [
        "order,P,Q,R",
        "order,p,q,r",
        "job,b,c,d",
        "order,U,V,W",
        "order,line,test,finish",
        "order,cutting time,test time,packing time",
        "order,p1,p2,p3",
        "part,line,oven,block",
    ],
)
def test_other_names_are_machines(read, header):
    assert read(f"{header}\nx,5,2,0\ny,3,7,4\n").jobs == (ShopJob("x", [5, 2, 0]), ShopJob("y", [3, 7, 4]))


@pytest.mark.parametrize("header", ["job,p,w", "order,saw,due date", "order,credits,prerequisite"])
def test_a_shop_can_be_forced(read, header):
    assert read(f"{header}\nx,5,2\n", "shop-table").jobs == (ShopJob("x", [5, 2]),)


@pytest.mark.parametrize(
    "heading", ["due", "Due Date", "d", "d_j", "Deadline (h)", "priority", "Customer priority", "cost", "setup", "W"]
)
def test_a_heading_with_a_meaning_is_no_machine_and_the_hint_works(solve, heading):
    text = f"order,saw,paint,{heading}\nx,2,5,40\ny,3,1,9\n"
    refused = solve(text)
    assert (refused.status, refused.out) == (2, "")
    hint = shlex.split(re.search(r'--ignore-column ("[^"]*"|\w+)', refused.err)[0])
    assert solve(text, *hint, "--json").objects[0]["objective"] == 3 + 6


def test_an_ambiguous_heading_is_settled_by_column(solve):
    text = "course,credits,prerequisite\n10,5,\n11,1,10\n12,2,\n"
    assert "--column duration=credits" in solve(text).err
    assert solve(text, "--column", "duration=Credits", "--json").objects[0]["objective"] == 2 + 7 + 8


def test_options_name_any_heading_and_outrank_a_known_one(read):
    columns = {"id": "Kurs", "duration": "Dauer"}
    found = read("Plan\nRaum,Kurs,Dauer,time\n7,x,4,9\n", columns=columns, ignore_columns=["Raum"])
    assert found.jobs == (Job("x", 4),)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--column", "duration"], "FIELD=HEADING"),
        (["--column", "duraton=time"], "did you mean 'duration'"),
        (["--column", "weight=size"], "unknown heading 'size'; choose from id, time"),
        (["--column", "weight=time", "--ignore-column", "time"], "two meanings"),
        (["--column", "weight=time", "--column", "weight=id"], "two headings"),
        (["--rows", "tests"], "choose from elements, sets"),
        (["--rows", "sets", "--format", "job-table"], "only to a matrix"),
        (["--rows", "sets", "--format", "orders"], "only to a table"),
        (["--sheet", "Plan"], "only to a workbook"),
    ],
)
def test_bad_options(solve, options, words):
    outcome = solve("id,time\nx,2\n", *options)
    assert (outcome.status, words in outcome.err) == (2, True)


@pytest.mark.parametrize("command", ["solve", "certify", "bound", "info", "convert", "check", "plot"])
def test_every_command_takes_the_options(cli, command):
    assert {"--column", "--ignore-column", "--rows", "--sheet"} <= set(cli(command, "--help").out.split())


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Mutant,a,b\nm,1,0\nn,1,1\n", {}),
        ("branches,a,b\nm,12,0\nn,3,1\nnever,0,0\n", {}),
        ("mutant \\ test,a,b\nm,1,0\nn,1,1\n", {}),
        ("TestID,Test name,m,never,n\na,first,1,0,1\nb,second,0,0,1\n", {}),
        (",a,b\nm,1,0\nn,1,1\n", {"rows": "sets"}),
        ("id,m,n\na,1,1\nb,0,1\n", {"rows": "elements"}),
        (",m,n\na,1,1\nb,0,1\n", {"format": "cover-matrix"}),
        ("TestNo,MutantNo\na,m\na,n\nb,n\n,never\n", {}),
        ("test,line,hits\na,m,4\nb,m,0\na,n,1\nb,n,2\nb,never,0\n", {}),
        ("who,what\na,m\na,n\nb,n\n", {"columns": {"element": "who", "set": "what"}}),
    ],
)
def test_covers_in_either_direction(read, text, options):
    assert read(text, **options) == KILLS


def test_a_time_is_a_cost_but_a_column_of_0s_and_1s_is_a_set(read):
    found = read("test,runtime (s),feature,priority\na,2.5,1,0\nb,4,1,1\n")
    assert found.elements == (Element("a", 2.5), Element("b", 4))
    assert found.sets == (CoverSet("feature", ["a", "b"]), CoverSet("priority", ["b"]))


@pytest.mark.parametrize(
    ("text", "format", "words"),
    [
        (",a,b\nm,1,0\nn,1,1\n", None, "--rows"),
        (",a,b\nm,x,\nn,x,x\n", None, "--rows"),
        (",test_a,test_b\nm,1,0\nn,1,1\n", "cover-matrix", "--rows"),
        ("test,priority,m\na,3,1\nb,0,1\n", None, "--ignore-column priority"),
        ("test,weight,m\na,3,1\nb,0,1\n", "cover-matrix", "--ignore-column weight"),
        ("test,wall clock,m,n\na,31,1,0\nb,8,1,1\n", None, '--ignore-column "wall clock"'),
        ("item,M1,M2\na,3,2\nb,4,5\n", None, "--format cover-matrix"),
        ("test,prerequisites,m\na,,1\nb,,0\nc,a|b,1\n", None, "offers a choice"),
        ("line,cost,m\na,1,1\nb,1,0\n", None, "--ignore-column cost"),
        ("job,p,w,d\nx,1,2,3\n", None, "no due dates"),
        ("job,r,p,q\nx,1,2,3\n", None, "unknown column 'q'"),
        ("id,time,after_all\na,1,\nb,1,\nc,1,\nx,1,a;b|c\n", None, r"line 5: .*a and \(b or c\)"),
    ],
)
def test_what_the_headings_leave_open_is_asked(read, text, format, words):
    with pytest.raises(orcp.InputError, match=words):
        read(text, format)


@pytest.mark.parametrize("separator", " ,\t")
def test_a_matrix_without_headings(solve, separator):
    text = "1 0 0\n1 1 0\n0 0 1\n0 0 1\n".replace(" ", separator)
    by_element, by_set = (solve(text, "--json", *rows, name="m.txt") for rows in ([], ["--rows", "sets"]))
    assert (by_element.objects[0]["objective"], by_set.objects[0]["objective"]) == (4, 6)
    assert "--rows sets" in by_element.err


@pytest.mark.parametrize(
    ("text", "problem", "note"),
    [
        ("job,p,w\nx,1,2\ny,2,1\n", "2 jobs, one machine, weighted completion time", ""),
        ("activity,after\nx,\ny,x\n", "2 activities, one machine, weighted completion time", "taken as 1"),
        ("order,P,Q\nx,1,2\n", "one order, 2 machines in a concurrent open shop, weighted completion time", "P, Q"),
        ("test,branch\na,1\nb,2\n,3\n,4\n", "2 tests covering 2 branches", "left out 2 branches that nothing covers"),
        ("test,line 1,line 2\na,7,0\nb,0,1\n", "2 tests covering 2 lines", "read as covered"),
    ],
)
def test_a_result_names_its_problem_and_notes_stay_out_of_json(cli, solve, text, problem, note):
    outcome = solve(text, "--json", "-o", "result.json")
    assert (len(outcome.objects), note in outcome.err, bool(outcome.err)) == (1, True, bool(note))
    for command, *rest in ["solve"], ["certify"], ["bound"], ["info"], ["check", "result.json"]:
        assert cli(command, "table.csv", *rest).out.splitlines()[1] == problem


def test_a_formula_in_a_table(solve):
    text = "course,time,weight,prerequisites\nMA 1,4,0,\nMA 2,1,0,\nCS 1,2,0,\nAI,1,1,MA 1 or (MA 2 and CS 1)\n"
    assert solve(text, "--json").objects[0]["objective"] == 4


def test_a_file_that_merely_parses_gets_no_suggestion(solve):
    hint, _, formats = solve("3\n7 2\n0 5\n1 1\n", name="dates.txt").err.partition("--format")
    assert ("coverage" in hint, "cannot be told" in hint, "psplib" in formats) == (False, True, True)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("wieght", "weight"), ("nede", "need"), ("dur", "duration"), ("relation", None), ("deadline", None)],
)
def test_did_you_mean_is_never_far_fetched(typed, meant):
    message = str(unknown("field", typed, ["duration", "weight", "release", "need"]))
    assert (f"did you mean {meant!r}" if meant else "choose from") in message


def test_a_cell_may_list_many_ids(read):
    names, limit = [f"job-number-{number}" for number in range(16_000)], csv.field_size_limit()
    text = "id,duration,after_all\n" + "".join(f"{name},1,\n" for name in names) + f"last,1,{';'.join(names)}\n"
    assert read(text).jobs[-1].after_all == tuple(names)
    assert csv.field_size_limit() == limit
