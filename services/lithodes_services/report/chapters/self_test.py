"""How well refits to simulated data recover the base fit."""

from collections.abc import Iterator

from lithodes.diagnostics.columns import LABELS, RECOVERY_SHOWN, with_unit
from lithodes.diagnostics.self_test.results import SelfTest
from lithodes_services.report import plotting as plot
from lithodes_services.report.parts import Figure, Item, Notice
from lithodes_services.report.subject import Subject

_BIOMASSES = ("mmb", "b_msy", "ofl")


def self_test(subject: Subject, found: SelfTest) -> Iterator[Item]:
    unit, settled = subject.scale.biomass, [one for one in found.runs if one.converged]
    yield Notice(
        "note",
        "All of this test comes from SIMULATED data, with the base fit as the truth.",
        [
            f"Simulated with seed {found.seed}: {', '.join(found.simulated_tables)}.",
            f"{len(settled)} of {len(found.runs)} refits converged.",
        ],
    )
    # Of the quantities, the biomasses alone have their unit in their name.
    names = LABELS | {name: with_unit(name, unit) for name in _BIOMASSES}
    recovery = found.table("recovery").reworded(quantity=names.get)
    yield subject.table(recovery.select("quantity", *RECOVERY_SHOWN), mixed=True)
    canvas, (top, bottom) = plot.panels(2, columns=1)
    years, truth, median, lower, upper, coverage = (
        plot.floats([getattr(one, field) for one in found.mmb])
        for field in ("year", "truth", "median", "lower", "upper", "coverage")
    )
    top.fill_between(years, lower, upper, color=plot.BLUE, alpha=0.2, lw=0, label="95% of refits")
    top.plot(years, median, color=plot.BLUE, label="Median refit")
    top.plot(years, truth, "--", color=plot.INK, label="Truth")
    plot.from_zero(top, f"MMB ({unit})", truth.tolist())
    bottom.plot(years, coverage, "o", color=plot.BLUE)
    plot.level(bottom, 0.95, "Intended coverage", plot.GREY, ":")
    bottom.set(ylim=(0, 1.05), ylabel="Coverage (share of refits)")
    bottom.sharex(top)
    plot.whole_numbers(top, "")
    plot.whole_numbers(bottom)
    plot.legend(canvas)
    caption = "MMB in refits to simulated data, and how often their 95% intervals hold the truth."
    yield Figure("recovery of mmb", caption, canvas)
    shown = [one for one in found.quantities if one.name in _BIOMASSES and one.runs and one.truth]
    if shown:
        canvas, every = plot.panels(len(shown), 3)
        for axes, one in zip(every, shown, strict=True):
            values = [value for run in settled if (value := getattr(run, one.name)) is not None]
            errors = 100 * (plot.floats(values) / one.truth - 1)
            axes.hist(errors, bins=min(20, 3 + len(values) // 5), color=plot.SKY, label="Refits")
            axes.axvline(0, color=plot.INK, linestyle="--", label="Truth")
            axes.set(xlabel=f"Error in {LABELS[one.name]} (%)", ylabel="Refits")
            axes.locator_params(axis="y", integer=True)
        plot.legend(canvas)
        yield Figure("recovery of advice", "The refits' errors.", canvas)
    each = found.table("parameter_recovery").labelled(parameter="Quantity")
    each = each.where(lambda row: not subject.confidential.is_in(row["parameter"]))
    yield subject.table(
        each.select("parameter", *RECOVERY_SHOWN), "recovery of parameters", mixed=True
    )
