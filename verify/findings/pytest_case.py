"""A finding as the source of a pytest case. Users' text goes in only as Python literals."""

import shlex
from pprint import pformat
from textwrap import indent

from propagators.model import to_json
from verify.findings.finding import FORMAT, VERSION, Saved, case_to_json
from verify.subjects.spec import Spec


def pytest_case(saved: Saved, spec: Spec) -> str:
    case, instance = saved.case, saved.case.instance
    subject = shlex.split(spec.name) if spec.is_command else spec.name
    strength, required = saved.expectation.strength, sorted(saved.expectation.required)
    needs_more = case.dive or case.before or case.steps or required or not saved.repeats.every_time
    if needs_more or saved.property == "monotone" or len(instance.values) > 12:
        # The instance alone would not show it, or would take an oracle long.
        imports, assertion, name = "", "assert_mended", "finding"
        header = {"format": FORMAT, "version": VERSION, "property": saved.property, "expect": strength}
        header |= {"require": required, "repeats": saved.repeats._asdict()}
        value = pformat(header | case_to_json(case), sort_dicts=False, width=96)
    else:
        imports, name = "from propagators import instance_from_json\n", "instance"
        assertion = "assert_bound_consistent" if strength == "bc" else "assert_sound"
        literal = pformat(to_json(instance), sort_dicts=False, width=96)
        value = f"instance_from_json(\n{indent(literal, '    ')}\n)"
    title = f"{instance.constraint}_on_{instance.kind}s_{saved.property}".replace("-", "_")
    body = f"{name} = {value}\n{assertion}({subject!r}, {name})\n"
    return f"{imports}from verify.testing import {assertion}\n\n\ndef test_{title}():\n{indent(body, '    ')}"
