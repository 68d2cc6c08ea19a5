"""Names that clash in an instance file."""

import json

import pytest

from propagators import InputWarning, instance_from_json, propagate, read_instances

pytestmark = pytest.mark.filterwarnings("error")

COVER = {"constraint": "cover-le", "union": {"ub": [1]}, "k": 0}


def document(*names, **keys):
    variables = [{"ub": [1]} | ({} if name is None else {"name": name}) for name in names]
    return {"constraint": "disjoint", "vars": variables} | keys


def read(tmp_path, *documents):
    (tmp_path / "in.jsonl").write_text("\n".join(map(json.dumps, documents)))
    return read_instances(tmp_path / "in.jsonl")


@pytest.mark.parametrize(
    ("given", "clash"),
    [
        (document("A", "A"), "vars[0] and vars[1] are both named 'A'"),
        (document("X2", None), "vars[0] is named 'X2', which is also the label of the unnamed vars[1]"),
        (
            document("A", "union", **COVER),
            "vars[1] is named 'union', which is also the label of the constraint's union",
        ),
        (document("k", **COVER), "vars[0] is named 'k', which is also the label of the constraint's k"),
    ],
)
def test_a_clash_is_warned_of_and_changes_no_result(tmp_path, given, clash):
    with pytest.warns(InputWarning) as caught:
        nameless, named = read(tmp_path, given | {"vars": [{"ub": [1]}] * len(given["vars"])}, given)
    [warning] = caught
    assert (
        str(warning.message)
        == f"{tmp_path / 'in.jsonl'}, line 2: {clash}; they are taken as two different variables"
    )
    assert warning.filename == __file__
    assert propagate(named) == propagate(nameless)
    assert instance_from_json(given) == named  # With no warning, which here would be an error.


def test_names_that_do_not_clash_pass_in_silence(tmp_path):
    assert read(
        tmp_path, document("X2", "X1", None), document("union", "k"), document("", ""), document("X1")
    )


def test_a_long_file_gets_one_warning_of_each_sort(tmp_path):
    with pytest.warns(InputWarning) as caught:
        read(tmp_path, *[document("A", "A")] * 1001, document("X2", None))
    repeat, label = (str(warning.message) for warning in caught)
    assert "line 1: " in repeat and repeat.endswith("(and 1,000 more like it in this file)")
    assert "line 1002: " in label
