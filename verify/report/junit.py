"""A report as JUnit XML, for CI. Undecided is an error, so that it never shows as a pass."""

from xml.etree import ElementTree

from verify.report.model import JunitCase, Report
from verify.report.text import exhibit_text
from verify.runtime.wording import printable

_ELEMENTS = {"fail": "failure", "undecided": "error", "unsupported": "skipped", "known": "skipped"}


def junit_xml(report: Report) -> str:
    checks = list(report.checks)
    if report.verdict != "pass" and all(check.verdict != report.verdict for check in checks):
        checks.append(JunitCase("setverify", "verdict", report.verdict, reason=report.summary))
    totals = {"tests": str(len(checks))} | {
        attribute: str(sum(_ELEMENTS.get(check.verdict) == element for check in checks))
        for attribute, element in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped"))
    }
    # Jenkins' junit-10.xsd allows `skipped` on a suite, but not on the root.
    root = ElementTree.Element("testsuites", {key: totals[key] for key in ("tests", "failures", "errors")})
    suite = ElementTree.SubElement(root, "testsuite", {"name": printable(report.title), **totals})
    for check in checks:
        names = {"classname": printable(check.group), "name": printable(check.name)}
        case = ElementTree.SubElement(suite, "testcase", names)
        if check.verdict != "pass":
            exhibits = [exhibit for exhibit in report.exhibits if exhibit.key == check.key]
            reasons = [check.reason] if check.reason else []
            message = "; ".join([*reasons, *(exhibit.title for exhibit in exhibits)]) or check.verdict
            outcome = ElementTree.SubElement(case, _ELEMENTS[check.verdict], message=printable(message))
            parts = [*map(printable, reasons), *map(exhibit_text, exhibits)]
            outcome.text = "\n\n".join(parts) or printable(report.summary)
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, encoding="unicode") + "\n"
