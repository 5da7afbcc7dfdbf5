"""The `pcmax` format."""

import pytest

import orcp


def loaded(folder, text, format=None):
    (path := folder / "jobs.txt").write_text(text)
    return orcp.load(path, format)


def test_it_is_recognised_by_its_header(tmp_path):
    instance = loaded(tmp_path, "c three jobs\np p_cmax 3 2\n4 5\n6 0")
    assert [(job.id, job.duration) for job in instance.jobs] == [("1", 4), ("2", 5), ("3", 6)]
    assert (instance.machines, instance.objective, orcp.solve(instance).objective) == (2, "makespan", 9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 2\n4 5 6 0", "line 1: the header should read"),
        ("p p_cmax 3\n4 5 6 0", "line 1: the header should read"),
        ("p p_cmax 3 0\n4 5 6 0", "line 1: .*machines"),
        ("p p_cmax 3 2\n4 5", "line 2: the file ends where duration 3 of 3"),
        ("p p_cmax 3 2\n4 5 0", "line 2: .* one number short"),
        ("p p_cmax 3 2\n4 5 6 7 0", "line 2: a closing 0 should follow"),
        ("p p_cmax 3 2\n4 5 6 0\n7", "line 3: the file goes on"),
        ("p p_cmax 3 2\n4 -5 6 0", "line 2: a duration"),
        ("p p_cmax 3 2\n4 x 6 0", "line 2: a duration"),
        ("p p_cmax 99999999999 2\n4 0", "more than the limit"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, text, message):
    with pytest.raises(orcp.InputError, match=message):
        loaded(tmp_path, text, "pcmax")
