"""Engines take turns by their shares, and every form has some."""

import math
import sys
from collections import Counter
from types import SimpleNamespace

import pytest

import orcp
from heuristics.local_search.warm_start import first_plan
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Incumbent
from orcp.problems.clock import Clock, GaveUp
from orcp.solver import portfolios, turns
from orcp.solver.engines import ENGINES, Engine
from orcp.solver.options import Options
from orcp.solver.portfolios import Entry
from orcp.solver.presolve import presolve
from tests.samples import KINDS, feasible


@pytest.fixture
def play(monkeypatch):
    """Runs made-up engines, each of which takes turns of a second until `total` have passed. Returns who had each."""

    def run(total, *entries, ready=lambda module: True, notes=None):
        order, incumbent = [], Incumbent(Case(orcp.generate("or", 5)).form, range(5))

        def engine(name, lasts=math.inf):
            def seconds(incumbent, resources):
                while order.count(name) < lasts:
                    order.append(name)
                    incumbent.prove(incumbent.value * (len(order) == total), "search")
                    yield 1
                raise GaveUp(f"{name} is spent")

            monkeypatch.setitem(sys.modules, name, SimpleNamespace(turns=seconds))
            return Engine(name, bool, "search")

        listed = [Entry(engine(name, *lasts), share, joins) for name, share, joins, *lasts in entries]
        monkeypatch.setattr(turns, "portfolio", lambda form: listed)
        monkeypatch.setattr(turns, "is_ready", ready)
        turns.take_turns(incumbent, Options(workers=1), Clock(), [] if notes is None else notes)
        return order

    return run


def test_each_gets_its_share_once_it_has_joined(play):
    order = play(100, ("early", 1, 0), ("late", 4, 10), ("spare", 1, math.inf))
    assert order[:11] == ["early"] * 10 + ["late"]
    assert Counter(order) == {"early": 20, "late": 80}


def test_an_engine_runs_early_while_no_other_can(play):
    order = play(3, ("first", 1, 0, 1), ("compiling", 9, 0), ("spare", 1, math.inf), ready="compiling".__ne__)
    assert order == ["first", "spare", "spare"]


@pytest.mark.parametrize(("total", "expected"), [(3, []), (9, ["one is spent", "other is spent"])])
def test_reasons_are_noted_only_if_the_incumbent_stays_open(play, total, expected):
    play(total, ("one", 1, 0, 1), ("other", 1, 0, 4), notes=(notes := []))
    assert notes == expected


@pytest.mark.parametrize("kind", [kind for kind in KINDS if not kind.startswith("preemptive")])
def test_no_exact_engine_that_accepts_a_form_is_left_out(kind):
    for instance, _ in feasible(kind, 10):
        form = Case(instance).form
        exact = {engine for engine in ENGINES if engine.kind != "heuristic" and engine.accepts(form)}
        assert exact <= {entry.engine for entry in portfolios.portfolio(form)}


def test_every_engine_is_in_the_table():
    assert {engine for _, entries in portfolios._TABLE for engine, _, _ in entries} == set(ENGINES)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if not kind.startswith("preemptive")])
def test_engines_that_alternate_from_the_start_agree_on_the_optimum(kind, monkeypatch):
    def all_at_once(form):
        return [
            Entry(entry.engine, 1, 0) for entry in reversed(portfolios.portfolio(form)) if entry.engine.kind != "cpsat"
        ]

    monkeypatch.setattr(turns, "portfolio", all_at_once)
    monkeypatch.setattr(turns, "is_ready", lambda module: True)
    for instance, best in feasible(kind, 4):
        case = Case(instance)
        incumbent = Incumbent(case.form, first_plan(case.form))
        turns.take_turns(incumbent, Options(workers=1), Clock(), [])
        assert case.in_units(incumbent.bound) == best, instance


def test_a_dense_block_of_a_latency_cover_becomes_a_cover_again():
    case = Case(instance := orcp.generate("latency", 24, 1))
    reduction = presolve(case, Clock())
    assert any(isinstance(part, CoverForm) for part in reduction.parts)
    as_it_stands = Incumbent(case.form, first_plan(case.form))
    turns.take_turns(as_it_stands, Options(workers=1), Clock(), [])
    assert orcp.solve(instance, prove=False).objective == case.in_units(as_it_stands.bound)
