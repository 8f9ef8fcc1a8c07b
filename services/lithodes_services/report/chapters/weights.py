"""The reweighting of size compositions."""

from collections.abc import Iterator

from lithodes.diagnostics.reweighting.results import Reweighting
from lithodes_services.report import plotting as plot
from lithodes_services.report.parts import Figure, Item, Notice
from lithodes_services.report.subject import Subject


def reweighting(subject: Subject, found: Reweighting) -> Iterator[Item]:
    unit, method = subject.scale.biomass, found.method.replace("_", " ").capitalize()
    outcome = "settled" if found.converged else "did NOT settle"
    yield Notice(
        "note" if found.converged else "bad",
        f"{method} weights {outcome}. Refits: {len(found.rounds) - 1}.",
        ["The rest of this report, with its advice, is of the fit before reweighting."],
    )
    has_thetas = any(one.log_theta is not None for one in found.weights)
    tidy = found.table("weights")
    yield subject.table(tidy if has_thetas else tidy.without("log_theta", "log_theta_se"))
    yield subject.table(found.table("advice"), "advice after reweighting")
    runs = {"Before": found.base, "After": found.reweighted}
    canvas, axes = plot.panel()
    for at, (name, run) in enumerate(runs.items()):
        plot.band(axes, run.mmb, f"{name} reweighting", **plot.line_style(at))
    plot.whole_numbers(axes)
    every_mmb = [one.value for run in runs.values() for one in run.mmb]
    plot.from_zero(axes, f"Mature male biomass ({unit})", every_mmb)
    plot.legend(canvas)
    yield Figure("mmb after reweighting", "MMB before and after, with 95% intervals.", canvas)
    by_series = found.table("round_weights").groups("series")
    for page in plot.pages(list(by_series) if len(found.rounds) > 1 else (), len(plot.COLOURS)):
        canvas, axes = plot.panel()
        for at, name in enumerate(page):
            rounds, weights = map(by_series[name].cells, ("round", "weight"))
            axes.plot(rounds, weights, marker="o", label=plot.named(name), **plot.line_style(at))
        plot.whole_numbers(axes, "Round")
        plot.from_zero(axes, "Weight (effective / input size)")
        plot.legend(canvas)
        yield Figure(
            "weights by round", "The weights in each round. Round 0 is the base fit.", canvas
        )
    yield subject.table(found.history(), "reweighting rounds")
