"""Every CP-SAT formulation that accepts an instance gives the oracle's optimum, from a complete hint."""

import pytest

from heuristics.local_search.warm_start import first_plan
from orcp import check
from orcp.forms.case import Case
from orcp.forms.incumbent import Incumbent
from orcp.forms.shop_dominance import with_dominance
from orcp.models.catalogue import formulations
from orcp.models.cpsat import configured_solver, run_cpsat
from orcp.problems.clock import Clock
from tests.samples import KINDS, feasible

every_model_kind = pytest.mark.parametrize("kind", [kind for kind in KINDS if not kind.startswith("preemptive")])


def models(case):
    return formulations(case.form) + (formulations(with_dominance(case.shop)) if case.is_shop else [])


@every_model_kind
def test_every_model_proves_the_optimum_from_a_poor_start(kind):
    for instance, best in feasible(kind, 20):
        case = Case(instance)
        for formulation in models(case):
            incumbent = Incumbent(formulation.form, first_plan(case.form))
            run_cpsat(formulation, incumbent, Clock(60))
            assert case.in_units(incumbent.bound) == best, (formulation.name, instance)
            assert check(instance, case.solution(incumbent.plan)).objective == best


@every_model_kind
def test_every_hint_is_complete_and_feasible(kind):
    for instance, _ in feasible(kind, 15):
        case = Case(instance)
        for formulation in models(case):
            incumbent = Incumbent(formulation.form, first_plan(case.form))
            model = formulation.build(incumbent.plan, Clock())
            assert sorted(model.proto.solution_hint.vars) == list(range(len(model.proto.variables)))
            solver = configured_solver(1, 0, 60)
            solver.parameters.fix_variables_to_their_hinted_value = True
            assert solver.status_name(solver.solve(model)) == "OPTIMAL", (formulation.name, instance)
            assert solver.objective_value <= incumbent.value


def test_the_log_of_cp_sat_accepts_the_hint():
    case = Case(next(instance for instance, _ in feasible("or", 20) if len(instance.jobs) > 6))
    solver, log = configured_solver(1, 0, 60), []
    solver.parameters.log_search_progress, solver.parameters.log_to_stdout = True, False
    solver.log_callback = log.append
    solver.solve(formulations(case.form)[0].build(first_plan(case.form), Clock()))
    assert any("hint is complete and is feasible" in line for line in log)


def test_the_samples_reach_every_formulation():
    cases = [Case(instance) for kind in KINDS for instance, _ in feasible(kind, 15)]
    names = {formulation.name for case in cases for formulation in formulations(case.form)}
    assert names == {
        *("ordering", "time-indexed", "cumulative", "intervals", "position", "cover-ordering"),
        *("shop-position", "shop-ordering", "shop-intervals"),
    }
