"""Hunts find known worst cases from random starts, stay in their class, and shrink."""

from fractions import Fraction

import pytest

import orcp
from orcp.families.catalogue import FAMILIES
from orcp.forms.case import Case
from tests.oracle import optimum

PATIENT = {"time_limit": 600}  # the steps end the climb, so that the tests do not depend on speed


def test_list_scheduling_on_two_machines_reaches_three_halves():
    found = orcp.hunt("makespan", 6, algorithm="list-scheduling", steps=2500, **PATIENT)
    report = orcp.certify(found.instance, "list-scheduling").algorithms[0]
    assert found.ratio == report.ratio_low == Fraction(3, 2)
    assert len(found.instance.jobs) <= 4
    assert not found.violated


def test_a_relaxations_gap():
    found = orcp.hunt("bipartite", 5, relaxation="minimal-chain", steps=300, **PATIENT)
    assert found.ratio == orcp.bound(found.instance, "minimal-chain").gap("minimal-chain") > 1


@pytest.mark.parametrize("family", [name for name, family in FAMILIES.items() if family.varies])
def test_a_finding_is_true_and_in_the_class(family):
    found = orcp.hunt(family, 4, algorithm="list-scheduling", steps=30, **PATIENT)
    assert FAMILIES[family].contains(Case(found.instance))
    assert found.value == orcp.solve(found.instance, algorithm="list-scheduling").objective
    assert found.optimum == (
        orcp.solve(found.instance).objective if "preemptive" in family else optimum(found.instance)
    )


def test_a_crash_is_reported_with_a_small_instance():
    found = orcp.hunt(
        "independent", 7, algorithm=lambda i: sorted(i.jobs, key=lambda j: -j.weight / j.duration), **PATIENT
    )
    assert "ZeroDivisionError" in found.failure
    assert [job.duration for job in found.instance.jobs] == [0]
