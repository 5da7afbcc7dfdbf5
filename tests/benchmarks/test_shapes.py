"""Every shape can be generated, and is what its name says."""

import orcp
from benchmarks.shape_generator import SHAPES, generate
from orcp.forms.case import Case
from orcp.search.machines.jobs import Jobs


def test_every_shape_is_feasible_and_repeats():
    for shape in SHAPES:
        instance = generate(shape, 9, 1)
        assert instance == generate(shape, 9, 1) != generate(shape, 9, 2)
        assert not Case(instance).blocked(), shape


def test_cycles_formulas_and_fractions_occur():
    assert not Jobs.of(Case(generate("sum-m3-cycles-dated-short", 30, 1)).form).is_acyclic
    assert Case(generate("makespan-m3-formulas-dated-short", 12, 1)).gates
    assert orcp.solve(generate("sum-m1-or-dated-odd", 7, 1)).objective.denominator > 1
