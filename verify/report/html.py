"""A report as one HTML page that needs no script and no network."""

from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from verify.report.model import Report
from verify.report.picture import picture
from verify.runtime.wording import printable


def page(report: Report) -> str:
    def finalize(value: object) -> object:
        return printable(value) if type(value) is str else value

    environment = Environment(autoescape=True, undefined=StrictUndefined, finalize=finalize, trim_blocks=True)
    here = files("verify.report")
    template = environment.from_string((here / "page.html.jinja").read_text(encoding="utf-8"))
    first_of_key = {exhibit.key: exhibit for exhibit in reversed(report.exhibits)}
    exhibits = [(x, x.given and picture(x.given, x.answers)) for x in report.exhibits]
    style = Markup((here / "page.css").read_text(encoding="utf-8"))
    return template.render(report=report, exhibits=exhibits, anchors=first_of_key, style=style)
