"""A likelihood profile."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

import numpy as np
from matplotlib.axes import Axes

from lithodes.diagnostics.profile.results import Profile, ProfilePoint
from lithodes.maths import Array
from lithodes.results import Column
from lithodes.results.tables import figure
from lithodes_services.report import plotting as plot
from lithodes_services.report.parts import Figure, Item
from lithodes_services.report.subject import Subject

_HALF_CHI_SQUARE_95 = 1.92
_MOST_SERIES = 6
_MARKERS = "os^vD<>"


def quantity_of(found: Profile) -> str:
    return {"mmb": f"MMB in {found.base.mmb[-1].year}", "ofl": "OFL"}.get(found.over, found.over)


def profile(subject: Subject, found: Profile) -> Iterator[Item]:
    name, unit = quantity_of(found), subject.scale.biomass
    axis = f"{name} ({unit})" if found.unit else name
    points = sorted((one for one in found.points if one.likelihood), key=lambda one: one.value)
    components = [asdict(one.likelihood) for one in points if one.likelihood]
    used = [key for key in asdict(found.base.likelihood) if any(one[key] for one in components)]
    limits = (figure(one, 4) or "an open end" for one in (found.lower, found.upper))
    summary = (
        f"The best value is {figure(found.best_value, 4)}, with a 95% interval from "
        "{} to {}.".format(*limits)
    )
    if points:
        canvas, (whole, by_series) = plot.panels(2, columns=1, height=2.7)
        values = plot.floats([one.value for one in points])
        total = plot.floats([one.above_best for one in points])
        whole.plot(values, total, "o-", color=plot.INK, linewidth=2.2, label="Total")
        if (unsettled := np.array([not one.converged for one in points])).any():
            marks = values[unsettled], total[unsettled]
            whole.plot(*marks, "x", color=plot.RED, markersize=10, label="Did not converge")
        _changes(whole, values, {key: [one[key] for one in components] for key in used})
        plot.level(whole, _HALF_CHI_SQUARE_95, "95% limit", plot.GREY, ":")
        _changes(by_series, values, _most_changed(points))
        for axes, heading in ((whole, "By component"), (by_series, "The terms that change most")):
            axes.axvline(found.base_value, color=plot.PALE, zorder=0, label="Base fit")
            axes.set_xlabel(plot.named(axis, 70))
            axes.locator_params(axis="x", nbins=6)
            plot.from_zero(axes, "Change in negative log-likelihood")
            plot.title(axes, heading)
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)
        caption = f"Profile over {name}. Each line is above its own lowest value. {summary}"
        yield Figure(f"profile over {name}", caption, canvas)
    outcome = Column("Converged", of=lambda row: row["failure"] or row["converged"])
    tidy = found.table("points").labelled(value=name).with_columns(converged=outcome)
    tidy = tidy.select("value", "converged", "above_best", *used, "mmb", "ofl")
    yield subject.table(tidy, f"profile over {name}", f"The profile over {name}. {summary}")


def _most_changed(points: Sequence[ProfilePoint]) -> dict[str, list[float]]:
    terms = {
        term.name: [one.likelihood_terms[at].value for one in points]
        for at, term in enumerate(points[0].likelihood_terms)
    }
    return dict(sorted(terms.items(), key=lambda term: -np.ptp(term[1]))[:_MOST_SERIES])


def _changes(axes: Axes, values: Array, lines: dict[str, list[float]]) -> None:
    for at, (name, line) in enumerate(lines.items()):
        style = {"marker": _MARKERS[at % len(_MARKERS)], "linewidth": 1.1, **plot.line_style(at)}
        axes.plot(values, np.subtract(line, min(line)), label=plot.named(name, 30), **style)
