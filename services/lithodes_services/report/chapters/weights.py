"""The reweighting of size compositions."""

from collections.abc import Iterator

from lithodes.diagnostics.reweighting.results import Reweighting
from lithodes_services.report import plotting as plot
from lithodes_services.report.parts import Figure, Fixed, Item, Notice, Table
from lithodes_services.report.subject import Subject


def reweighting(subject: Subject, found: Reweighting) -> Iterator[Item]:
    unit, method = subject.scale.biomass, found.method.replace("_", " ").capitalize()
    outcome = "settled" if found.converged else "did NOT settle"
    yield Notice(
        "note" if found.converged else "bad",
        f"{method} weights {outcome}. Refits: {len(found.rounds) - 1}.",
        ["The rest of this report, with its advice, is of the fit before reweighting."],
    )
    thetas = any(one.log_theta is not None for one in found.weights)
    yield Table(
        "weights",
        "Weights on the input sample sizes, before and after, with the mean sample sizes after.",
        (
            *("Series", "Reweighted", "Samples", "Weight before", "Weight after"),
            *("sample_size_factor", "Input size", "Effective size", *["log theta", "SE"] * thetas),
        ),
        [
            (
                *(one.series, one.reweighted, one.samples, one.base_weight, one.weight),
                *(one.sample_size_factor, one.mean_input_sample_size),
                *(one.mean_effective_sample_size, *[one.log_theta, one.log_theta_se] * thetas),
            )
            for one in found.weights
        ],
    )
    runs = {"Before": found.base, "After": found.reweighted}
    yield Table(
        "advice after reweighting",
        "What reweighting does to the advice.",
        ("Fit", "Converged", *(f"{one} ({unit})" for one in ("MMB", "B_MSY", "OFL", "ABC"))),
        [
            (name, run.converged, own.mmb, own.b_msy, own.ofl, own.abc)
            for name, run in runs.items()
            if (own := run.advice)
        ],
    )
    canvas, axes = plot.panel()
    for at, (name, run) in enumerate(runs.items()):
        plot.band(axes, run.mmb, f"{name} reweighting", **plot.line_style(at))
    plot.whole_numbers(axes)
    every_mmb = [one.value for run in runs.values() for one in run.mmb]
    plot.from_zero(axes, f"Mature male biomass ({unit})", every_mmb)
    plot.legend(canvas)
    yield Figure("mmb after reweighting", "MMB before and after, with 95% intervals.", canvas)
    names = [one.series for one in found.weights if one.reweighted]
    by_round = [{one.series: one.weight for one in each.weights} for each in found.rounds]
    for page in plot.pages(names if len(by_round) > 1 else (), len(plot.COLOURS)):
        canvas, axes = plot.panel()
        for at, name in enumerate(page):
            weights = plot.floats([one.get(name) for one in by_round])
            rounds = [one.round for one in found.rounds]
            axes.plot(rounds, weights, marker="o", label=plot.named(name), **plot.line_style(at))
        plot.whole_numbers(axes, "Round")
        plot.from_zero(axes, "Weight (effective / input size)")
        plot.legend(canvas)
        yield Figure(
            "weights by round", "The weights in each round. Round 0 is the base fit.", canvas
        )
    yield Table(
        "reweighting rounds",
        "The history. Other weights make another objective, so a lower one is not a better fit.",
        ("Round", "Converged", "Objective", f"MMB ({unit})", f"OFL ({unit})", *names),
        [
            (one.round, one.converged, Fixed(one.objective), one.mmb, one.ofl, *map(own.get, names))
            for one, own in zip(found.rounds, by_round, strict=True)
        ],
    )
