"""The templates, and how they write dates and amounts."""

from datetime import date, datetime
from importlib.metadata import version

import jinja2
from markupsafe import Markup

from lithodes.results.findings import doubts_units
from lithodes.results.tables import figure
from lithodes.units import kilograms_in
from lithodes_services.briefing.limits import Limits
from lithodes_services.rpc.messages import known
from lithodes_services.rpc.results import findings_in, is_over_tac
from lithodes_services.web.chart import chart_of

_TIME = Markup('<time datetime="{}">{}</time>')


def _day(given: date | str) -> Markup:
    day = date.fromisoformat(given) if isinstance(given, str) else given
    return _TIME.format(day.isoformat(), f"{day:%b} {day.day}, {day.year}")


def _moment(when: datetime) -> Markup:
    return _TIME.format(when.isoformat(), f"{when:%b} {when.day}, {when:%Y, %H:%M %Z}")


def _percent(share: float) -> str:
    """A catch that is just short of the TAC, or just over it, must not read as 100.0%."""
    if share != 1 and round(share, 3) == 1:
        return "just over 100%" if share > 1 else "just under 100%"
    return f"{share:.1%}"


def _in_pounds(limits: Limits, name: str) -> str:
    """Managers set a TAC in pounds. Nothing is converted from a doubtful label, or once rounded."""
    is_doubted = doubts_units(limits.findings)
    if getattr(limits, name) is None or limits.rounded or is_doubted:
        return ""
    try:
        factor = kilograms_in(limits.unit) / kilograms_in("lb")
    except ValueError:
        return ""
    if factor == 1 or limits.unit.endswith("million_lb"):
        return ""
    if (limits.ofl or 0) * factor < 1e6:
        return f"{limits.shown(name, factor, 3)} lb"
    return f"{limits.shown(name, factor / 1e6, 4)} million lb"


_templates = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters.update(
    day=_day,
    moment=_moment,
    figure=figure,
    pounds="{:,.0f}".format,
    percent=_percent,
    sentence=lambda words: f"{words[:1].upper()}{words[1:].removesuffix('.')}.",
    findings=findings_in,
    known=known,
    in_pounds=_in_pounds,
    chart=chart_of,
)
_templates.tests.update(over_tac=is_over_tac)
_templates.globals.update(version=version("lithodes"))


def rendered(template: str, **facts: object) -> str:
    return _templates.get_template(f"{template}.html").render(**facts)
