"""`--require-proof`, and the alarm for a bound that cannot be true."""

import json
from pathlib import Path

import orcp
from verify.certificates import KINDS, sealed


def test_only_a_confirmed_optimum_meets_the_requirement(cli):
    instance = orcp.generate("gmssc", 10)
    orcp.save(instance, "cover.json")
    proven, weak = (orcp.solve(instance, prove=prove).to_json() for prove in (True, False))
    bare = {key: value for key, value in weak.items() if key != "certificate"}
    for result, status, words in [
        (proven, 0, "proves it optimal"),
        (weak, 1, "the certificate proves only"),
        (bare, 1, "there is no certificate"),
        (proven["solution"], 1, "there is no certificate"),
    ]:
        Path("result.json").write_text(json.dumps(result))
        assert cli("check", "cover.json", "result.json").status == 0
        run = cli("check", "cover.json", "result.json", "--require-proof")
        assert (run.status, words in run.out) == (status, True)
    assert orcp.check(instance, proven, require_proof=True, time_limit=0).unconfirmed


def test_an_infeasible_instance_has_no_optimum_to_prove():
    stuck = orcp.SchedulingInstance([orcp.Job("a", 1, after_all=["b"]), orcp.Job("b", 1, after_all=["a"])])
    assert orcp.check(stuck, {"status": "infeasible"})
    assert "infeasible" in orcp.check(stuck, {"status": "infeasible"}, require_proof=True).violations[0]


def test_a_confirmed_bound_above_a_feasible_solution_raises_the_alarm(monkeypatch):
    cover = orcp.CoverInstance([orcp.Element("a")], [orcp.CoverSet("s", ["a"])])
    monkeypatch.setitem(KINDS, "best-rates", lambda *_: 2)
    judged = orcp.check(cover, {"order": ["a"], "certificate": sealed(cover, {"kind": "best-rates"}, 2)})
    assert (judged.ok, judged.lower_bound) == (False, None)
    assert "a fault in orcp's checker" in judged.violations[0]
