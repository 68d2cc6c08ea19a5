"""A report as one HTML page that needs no script and no network."""

from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from verify.engine.findings.exhibit import Exhibit
from verify.report.model import Report
from verify.report.picture import Picture, picture
from verify.runtime.wording import printable


def _pictured(exhibit: Exhibit) -> Picture | None:
    return None if exhibit.given is None else picture(exhibit.given, exhibit.answers)


def page(report: Report) -> str:
    def finalize(value: object) -> object:
        return printable(value) if type(value) is str else value

    environment = Environment(autoescape=True, undefined=StrictUndefined, finalize=finalize, trim_blocks=True)
    here = files("verify.report")
    template = environment.from_string((here / "page.html.jinja").read_text(encoding="utf-8"))
    first_of_key = {exhibit.key: exhibit for exhibit in reversed(report.exhibits)}
    exhibits = [(each, _pictured(each), first_of_key[each.key] is each) for each in report.exhibits]
    style = Markup((here / "page.css").read_text(encoding="utf-8"))
    return template.render(report=report, exhibits=exhibits, anchors=first_of_key, style=style)
