"""A finding as the source of a pytest case. Users' text goes in only as Python literals."""

import re
import shlex
from pprint import pformat
from textwrap import indent

from propagators.formats import to_json
from verify.engine.findings.instance_finding import own_predicates, replayable
from verify.engine.findings.saved import Saved
from verify.engine.generation.case import Case
from verify.engine.subjects.spec import SubjectSpec

_ASSERTIONS = {"sound": "assert_sound", "bc": "assert_bound_consistent", "hybrid": "assert_hybrid_consistent"}


def pytest_case(saved: Saved, spec: SubjectSpec) -> str:
    assert isinstance(saved.case, Case)
    case, instance = saved.case, saved.case.instance
    subject = shlex.split(spec.name) if spec.is_command else spec.name
    strength, required = saved.expectation.strength, sorted(saved.expectation.required)
    sources = list(own_predicates(case).values())
    needs_more = sources or case.dive or case.before or case.steps or required or not saved.repeats.every_time
    if needs_more or saved.property == "monotone" or len(instance.values) > 12:
        # The instance alone would not show it, or would take an oracle long.
        imports, assertion, name = "", "assert_mended", "finding"
        value = pformat(
            replayable(saved.property, case, saved.expectation, saved.repeats), sort_dicts=False, width=96
        )
    else:
        imports, name = "from propagators import instance_from_json\n", "instance"
        assertion = _ASSERTIONS[strength]
        literal = pformat(to_json(instance), sort_dicts=False, width=96)
        value = f"instance_from_json(\n{indent(literal, '    ')}\n)"
    title = re.sub(r"\W", "_", f"{instance.target} {saved.property}")
    predicates = f", constraints={sources!r}" if sources else ""
    body = f"{name} = {value}\n{assertion}({subject!r}, {name}{predicates})\n"
    return f"{imports}from verify.testing import {assertion}\n\n\ndef test_{title}():\n{indent(body, '    ')}"
