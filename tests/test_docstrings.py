"""Every public name explains its parameters, and has an example that runs."""

import doctest
import inspect
import re

import pytest

import orcp


@pytest.mark.parametrize("name", orcp.__all__)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(getattr(orcp, name).__doc__, {}, name, None, 0)
    assert any(step.want for step in example.examples)
    assert doctest.DocTestRunner().run(example).failed == 0


@pytest.mark.parametrize("name", [name for name in orcp.__all__ if not name.endswith("Error")])
def test_each_parameter_is_explained(name):
    public = getattr(orcp, name)
    entries = re.findall(r"^([\w, ]+) : ", inspect.getdoc(public), re.MULTILINE)
    explained = [parameter for entry in entries for parameter in entry.split(", ")]
    assert sorted(explained) == sorted(inspect.signature(public).parameters)
