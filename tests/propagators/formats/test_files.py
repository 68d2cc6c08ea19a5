import codecs
import io
import json

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

from propagators import InputError, Instance, Var, instance_from_json, read_instances, to_json
from propagators.formats import files
from propagators.formats.jsontext import check_format, read_document
from propagators.formats.result_json import assignment_from_json, result_from_json
from propagators.formats.schema import instance_schema
from propagators.formats.text import read_bytes
from tests.support import ROOT
from verify.testing import instances

TEXT = '{"constraint": "disjoint",\n "vars": [{"name": "é", "ub": [2, -1]}]}\n'
INSTANCE = Instance("disjoint", [Var(ub=[-1, 2], name="é")])
VALIDATOR = jsonschema.Draft202012Validator(instance_schema())


def read(tmp_path, data):
    (tmp_path / "in.json").write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_instances(tmp_path / "in.json")


@given(instances())
def test_json_round_trips_and_meets_the_schema(instance):
    document = json.loads(json.dumps(to_json(instance)))
    VALIDATOR.validate(document)
    assert instance_from_json(document) == instance
    assert result_from_json(to_json(instance.bounds), instance) == instance.bounds


def test_an_assignment_round_trips():
    document = {"vars": [[1, 1], []], "union": [1, 1], "k": 0}
    assert to_json(assignment_from_json(document)) == document


def test_the_published_schema_is_current():
    assert json.loads((ROOT / "docs" / "instance.schema.json").read_text()) == instance_schema()


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-32"),
        TEXT.replace("2,", "2.00,").encode(),
        f"[{TEXT}]".encode(),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        f"\n\n{TEXT}\t\n\x1a".encode(),
    ],
)
def test_a_file_reads_alike_however_it_was_saved(tmp_path, data):
    assert read(tmp_path, data) == [INSTANCE]


def test_the_papers_instances_take_ranges():
    def document(lb, ub):
        return {
            "constraint": "partition",
            "kind": "multiset",
            "vars": [{"lb": lb, "ub": ub}],
            "union": {"ub": ub},
        }

    short = document("-1..0", ["-1..2", 7, "1..2"])
    assert VALIDATOR.is_valid(short)
    assert instance_from_json(short) == instance_from_json(document([-1, 0], [-1, 0, 1, 1, 2, 2, 7]))


def test_sizes_take_ranges():
    def document(card, k):
        return {"constraint": "fc-intersect-le", "vars": [{"ub": [1, 2], "card": card}], "k": k}

    short = document("1..2", "0..99999999999")
    assert VALIDATOR.is_valid(short)
    assert instance_from_json(short) == instance_from_json(document([1, 2], [0, 99999999999]))


def test_joined_files_read_as_several_instances(tmp_path):
    assert read(tmp_path, TEXT.encode("utf-8-sig") * 2) == [INSTANCE] * 2


BAD_DOCUMENTS = [
    ('{"constraint": "fc_disjont", "vars": []}', "did you mean 'fc-disjoint'"),
    ('{"constraint": "disjoint", "kind": "bag", "vars": []}', "choose from set, multiset"),
    ('{"constraint": "disjoint"}', "missing key `vars`"),
    ('{"constraint": "disjoint", "vars": [], "unoin": 1}', "unknown key 'unoin'; did you mean 'union'"),
    ('{"constraint": "disjoint", "vars": [{"ub": [1], "cards": 1}]}', "vars[0]: unknown key 'cards'"),
    ('{"constraint": "disjoint", "vars": [{"ub": [1, 1]}]}', "vars[0]: ub repeats 1"),
    ('{"constraint": "disjoint", "vars": [{"ub": [1, "2"]}]}', "vars[0].ub[1]: expected an integer, or a"),
    (
        '{"constraint": "disjoint", "vars": [{"ub": [true]}]}',
        "vars[0].ub[0]: expected an integer or a string",
    ),
    ('{"constraint": "disjoint", "vars": [{"ub": [1.5]}]}', "vars[0].ub[0]: expected an integer or a string"),
    ('{"constraint": "disjoint", "vars": [{"ub": [], "card": 1}]}', "disjoint takes no card"),
    ('{"constraint": "disjoint", "vars": [], "k": 1}', "disjoint takes no k"),
    ('{"constraint": "atmost1", "vars": [], "k": 1}', "atmost1 takes no k"),
    ('{"constraint": "fc-disjoint", "vars": [{"ub": [], "name": "A"}]}', "vars[0] ('A'): card is missing"),
    ('{"constraint": "fc-disjoint", "vars": [{"ub": [], "card": -1}]}', "vars[0].card is a size"),
    ('{"constraint": "intersect-le", "vars": []}', "k is missing"),
    ('{"constraint": "partition", "vars": []}', "union is missing"),
    ('{"constraint": "partition", "vars": [], "union": {"ub": [2, 2]}}', "union: ub repeats 2"),
    ('{"constraint": "disjoint", "vars": [], "card": 1}', "key 'card' here; it belongs inside `vars`"),
    ('{"constraint": "disjoint", "vars": [], "ubs": 1}', "'ubs'; choose from constraint, vars, kind,"),
    ('{"constraint": "disjoint", "vars": [{"ub": [], "k": 1}]}', "'k'; choose from ub, lb, card, name"),
    ("[1]", "expected an object"),
]


@pytest.mark.parametrize(("text", "_"), BAD_DOCUMENTS)
def test_the_schema_refuses_what_the_reader_refuses(text, _):
    assert not VALIDATOR.is_valid(json.loads(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *BAD_DOCUMENTS,
        ('{"constraint": "disjoint", "vars": [{"lb": [3], "ub": [1]}]}', "lb holds 3 but ub does not"),
        ('{"constraint": "disjoint", "kind": "multiset", "vars": [{"lb": [1, 1], "ub": [1]}]}', "more often"),
        ('{"constraint": "intersect-le", "vars": [], "k": [2, 1]}', "k is an empty range"),
        ('{"constraint": "intersect-le", "vars": [], "k": "2..1"}', "k: '2..1' is an empty range"),
        ('{"constraint": "intersect-le", "vars": [], "k": "-1..1"}', "k is a size, so it cannot be negative"),
        ('{"constraint": "intersect-le", "vars": [], "k": "2"}', "k: expected an integer, or a range"),
        ('{"constraint": "intersect-le", "vars": [], "k": [1, 2, 3]}', "k: expected a list of 2 items"),
        ('{"constraint": "disjoint", "vars": null}', "vars: expected a list, got null"),
        ('{"constraint": "disjoint", "vars": [], "vars": []}', "'vars' is given twice"),
        ('{"constraint": "disjoint", "vars": [], "\\ud800": 1}', "surrogate"),
        (TEXT + '\n{"constraint": 1, "vars": []}', "line 4: constraint: expected a string, got an integer"),
        (TEXT + '{"constraint":\n oops}', "line 4, column 2: not valid JSON"),
        (TEXT.encode("cp1252"), "line 2: byte 0xe9"),
        (" \n", "empty"),
        ('{"vars": [1, 2,\n]}', "line 1, column 15: not valid JSON: JSON allows no comma after the last"),
        ('{"vars": [], }', "line 1, column 12: not valid JSON: JSON allows no comma after the last"),
        ('{"vars": [] /* none */}', "column 13: not valid JSON: JSON has no comments"),
        ("# mine\n{}", "JSON has no comments"),
        ("{'vars': []}", "plain double quotes"),
        ('{"vars": None}', "true, false and null"),
        ('{"ub": [1..5]}', 'a range goes in double quotes, as in "1..5"'),
        ('{"vars": [,', "expected a value"),
        ('{"vars" []}', "expected a colon after the key"),
        ('{"vars": "a', "this string has no closing quote"),
        ('{"vars": "a\n"}', "a string must end on its line"),
        (r'{"vars": "C:\data"}', "write \\\\ for a backslash"),
        (r'{"vars": "C:\users"}', "write \\\\ for a backslash"),
        ('{"constraint": "intersect-le", "vars": [], "k": [1, null]}', "k[1]: expected an integer, got null"),
        (
            '{"constraint": "set_in", "vars": [{"name": "A", "type": "sett"}], "args": []}',
            "vars[0].type: unknown value 'sett'; did you mean 'set'?",
        ),
        ("{vars: []}", "expected a key in double quotes"),
        ('{"vars": [] "k": 1}', "expected a comma or a closing bracket"),
        ('{"vars": [', "the file ends before the value is complete"),
        (f"{TEXT},{TEXT}", "with no comma between them"),
        ('{"constraint": "disjoint", "vars": [{"ub": "3..1"}]}', "vars[0].ub: '3..1' is an empty range"),
        ('{"constraint": "disjoint", "vars": [{"ub": [2, "1..3"]}]}', "vars[0]: ub repeats 2"),
        ('{"constraint": "disjoint", "vars": [{"ub": "1..999999999999"}]}', "past the limit of 10,000,000"),
        ("// mine\n" + TEXT, "found '// mine'"),
        (f"[{TEXT}, 7]", "line 1, item 2: expected an object"),
        (TEXT.replace("2,", "2.00000000000000000001,"), "got a decimal number"),
        ("[" * 100_000, "limit of 32 levels"),
        (TEXT + "[" * 33, "line 3: nested deeper"),
        ("[" * 32 + "]" * 32, "expected an object"),
        (TEXT + '{"constraint":\n oops}', "(in the value that starts on line 3)"),
        ('{"constraint": "disjoint", "vars": [' + "{}," * 19_999 + "{}]}", "missing key `ub`"),
        ('{"constraint": "' + "x" * 500 + '", "vars": []}', "constraint '" + "x" * 58 + "…; choose"),
        ("9" * 5000, "digits"),
        ('{"constraint": "disjoint", "vars": [' + "{}," * 20_000 + "{}]}", "limit of 20,000"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_bad_input_names_the_place_and_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=r"in\.json") as caught:
        read(tmp_path, text)
    assert message in str(caught.value)


def test_limits_are_inclusive(tmp_path, monkeypatch):
    (tmp_path / "big").write_bytes(b"x" * 10)
    assert len(read_bytes(tmp_path / "big", 10)) == 10
    with pytest.raises(InputError, match="larger than the limit"):
        read_bytes(tmp_path / "big", 9)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"x" * 10)))
    with pytest.raises(InputError, match="standard input: larger"):
        read_bytes("-", 9)
    monkeypatch.setattr(files, "MAX_OCCURRENCES", 3)
    document = {"constraint": "partition", "vars": [{"lb": [1], "ub": [1]}], "union": {"ub": [1]}}
    assert instance_from_json(document).values == [1]
    with pytest.raises(InputError, match="ub: the listed values are past the limit of 3"):
        instance_from_json(document | {"union": {"ub": [1, 2]}})


@pytest.mark.parametrize(
    "document",
    [
        [],
        {"version": 1},
        *({"format": "setverify-thing", "version": version} for version in (0, 3, "1", True)),
    ],
)
def test_a_stored_file_of_another_format_or_version_is_refused(document):
    for version in (1, 2):
        check_format({"format": "setverify-thing", "version": version}, "setverify-thing", 2)
    with pytest.raises(InputError):
        check_format(document, "setverify-thing", 2)


def test_a_stored_file_holds_one_document(tmp_path):
    (tmp_path / "one").write_text("{}")
    (tmp_path / "two").write_text("{} {}")
    assert read_document(tmp_path / "one", "thing") == {}
    with pytest.raises(InputError, match="expected one thing, found 2"):
        read_document(tmp_path / "two", "thing")


def test_brackets_in_a_name_are_not_nesting(tmp_path):
    assert read(tmp_path, TEXT.replace("é", '\\"' + "[" * 99))[0].vars[0].name == '"' + "[" * 99


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ({"status": "ok"}, "status"),
        ({"status": "consistent", "k": 1}, "vars: missing"),
        ({"status": "consistent", "vars": [], "k": 1}, "0 given"),
        ({"status": "consistent", "vars": [{"lb": [], "ub": []}]}, "k: missing"),
        (
            {"status": "consistent", "vars": [{"lb": [1], "ub": []}], "k": 1},
            r"vars\[0\]: lb is not within ub",
        ),
        ({"status": "consistent", "vars": [{"lb": [], "ub": []}], "k": [1, 0]}, "low is above high"),
    ],
)
def test_a_result_of_the_wrong_shape_is_refused(reply, message):
    with pytest.raises(InputError, match=message):
        result_from_json(reply, Instance("intersect-le", [Var(ub=[1])], k=1))


KEYS = st.sampled_from(["constraint", "vars", "kind", "k", "union", "lb", "ub", "card", "name"])
LEAVES = st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(["set", "fc-cover-le"])


@given(instances(), KEYS, st.recursive(LEAVES, lambda inner: st.lists(inner) | st.dictionaries(KEYS, inner)))
def test_any_damage_gives_an_instance_or_an_input_error(instance, key, junk):
    document = to_json(instance)
    (document["vars"][0] if document["vars"] and key in ("lb", "ub", "card", "name") else document)[key] = (
        junk
    )
    try:
        parsed = instance_from_json(document)
    except InputError:
        return
    assert instance_from_json(to_json(parsed)) == parsed
