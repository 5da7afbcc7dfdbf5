"""Whatever a certificate holds, the bound that is derived from it is true."""

import json
from contextlib import suppress
from copy import deepcopy
from functools import partial
from itertools import islice
from random import Random

import numpy as np
import pytest

import orcp
from heuristics.local_search.warm_start import first_plan
from orcp.forms.case import Case
from orcp.problems.clock import Clock
from orcp.relaxations.time_slices import Lines
from orcp.solver.certificates import candidates
from tests.samples import every_kind, feasible
from verify.certificates import derived_bound, sealed
from verify.certificates.entries import Rejected

FAMILIES = ["mssc", "or", "or-release", "makespan", "shop", "shop-release"]


def tampered(content, random):
    content = deepcopy(content)
    places, pending = [], [content]
    for holder in pending:
        for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
            if isinstance(value, list | dict):
                pending.append(value)
            elif key not in ("kind", "seal"):
                places.append((holder, key))
    for holder, key in random.sample(places, min(len(places), random.randint(1, 3))):
        old = holder[key] if isinstance(holder[key], int) else 1
        holder[key] = random.choice([0, 1, old + 1, old - 1, 2 * old, 10 * old + 3, -old, "1/3"])
    return content


@every_kind
def test_no_multipliers_prove_more_than_the_optimum(kind):
    random = Random(kind)
    for instance, best in feasible(kind, 12):
        case = Case(instance)
        for content in candidates(case, partial(first_plan, case.form), True, Clock()):
            assert derived_bound(instance, content) <= best, instance
            for _ in range(15):
                with suppress(Rejected):
                    assert derived_bound(instance, tampered(content, random)) <= best, instance


def test_lines_that_tie_in_floating_point_are_each_used_once():
    prices = np.array([np.nextafter(1e-22, 1), 1e-22])
    lines = Lines(np.zeros((0, 2)), prices, np.ones(2))
    pieces = list(islice(lines.envelope(1, 10**23), 100))
    assert [line for line, _, _ in pieces] == [0, 1]
    assert sum(slices for _, _, slices in pieces) == pytest.approx(1e22)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_root_certificate_survives_json_and_is_strong(family):
    instance = orcp.generate(family, 12)
    result = orcp.solve(instance, prove=False)
    judged = orcp.check(instance, json.loads(json.dumps(result.to_json())))
    assert judged.ok
    assert 0.7 * result.objective <= judged.lower_bound <= result.objective


@pytest.mark.parametrize("family", FAMILIES)
def test_an_altered_or_foreign_certificate_is_rejected(family):
    instance, other = orcp.generate(family, 8), orcp.generate(family, 8, 1)
    data = orcp.solve(instance, prove=False).to_json()
    content = {key: value for key, value in data["certificate"].items() if key not in ("bound", "seal")}
    forgeries = [
        orcp.solve(other).certificate,
        sealed(instance, content, data["certificate"]["bound"] + 1),  # the seal is right, the arithmetic is not
        "trust me",
        *(tampered(data["certificate"], Random(seed)) for seed in range(10)),
    ]
    for forgery in forgeries:
        if forgery != data["certificate"]:
            assert "certificate is rejected" in orcp.check(instance, data | {"certificate": forgery}).violations[0]


def test_a_certified_bound_above_its_certificate_is_rejected():
    instance = orcp.generate("gmssc", 10)
    data = orcp.solve(instance, prove=False).to_json()
    assert data["proof"] == "search"
    assert "the certificate proves only" in orcp.check(instance, data | {"proof": "certificate"}).violations[0]
