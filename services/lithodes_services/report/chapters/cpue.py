"""A standardized index of catch per unit effort (CPUE)."""

from collections.abc import Iterator

from lithodes.records.cpue.results import SoakStandardized, StandardizedIndex
from lithodes.records.cpue.results.index import Residuals
from lithodes.results import Column, Result, Table, YearEstimate
from lithodes.results.tables import figure
from lithodes_services.report import plotting as plot
from lithodes_services.report.chapters import cpue_terms, notices
from lithodes_services.report.chapters.residuals import quantile_plot
from lithodes_services.report.confidential import Confidential
from lithodes_services.report.parts import Exhibit, Figure, Headline, Headlines, Item
from lithodes_services.report.scale import Scale

_ABOUT_THE_MODEL = (
    *("coefficients", "log_likelihood", "aic", "theta", "theta_se", "sigma", "power", "phi"),
    *("pearson_dispersion", "residual_mean", "residual_sd"),
)


def _filled(table: Table) -> Table:
    """Without the columns that this family or model leaves blank."""
    return table.without(*(one for one in table.columns if set(table.cells(one)) <= {None, ""}))


def standardized(found: StandardizedIndex, confidential: Confidential) -> Iterator[Item]:
    shown = [one for one in found.index if one.year not in confidential.years]
    yield Headlines(
        [
            *(
                Headline(f"Index in {one.year}", figure(one.value, 3), f"CV {figure(one.cv, 2)}")
                for one in shown[-1:]
            ),
            Headline("Deviance explained", f"{found.deviance_explained:.1%}", found.family),
            Headline("Rows fitted", f"{found.rows_fitted:,}", f"of {found.rows_read:,} read"),
        ]
    )
    yield notices.convergence(found.converged, f"The model: {found.formula}.")
    yield from notices.remarks(confidential, found.findings)
    yield from notices.about_units_and_masks(Scale("", ""), confidential)
    canvas, axes = plot.panel()
    years, values, lower, upper = (
        plot.floats([getattr(one, field) for one in shown])
        for field in ("year", "value", "lower", "upper")
    )
    plot.whiskers(axes, years, values, lower, upper, plot.BLUE, "Standardized")
    axes.plot(*plot.every_year([YearEstimate(y.year, y.value) for y in shown])[:2], color=plot.BLUE)
    nominal = plot.every_year([YearEstimate(one.year, one.nominal) for one in shown])[:2]
    axes.plot(*nominal, "x--", color=plot.ORANGE, linewidth=1, label="Nominal")
    plot.whole_numbers(axes)
    plot.from_zero(axes, "CPUE index (geometric mean = 1)", [*values, *(y.nominal for y in shown)])
    plot.legend(canvas)
    yield Figure(
        "cpue index", "The index, with two standard errors each way on the log scale.", canvas
    )
    names = ["year", "value", "se", "cv", "lower", "upper", "nominal", "bias_corrected", "rows"]
    table = _filled(found.table("index").select(*names, "share_with_catch", "positive"))
    yield Exhibit(confidential.table(table), "cpue index")
    if found.parts and shown:
        yield cpue_terms.delta_parts(shown)


def model_of_cpue(found: StandardizedIndex, confidential: Confidential) -> Iterator[Item]:
    model = found.table("summary").long(*_ABOUT_THE_MODEL).select("quantity", "value")
    yield Exhibit(model.with_columns(value=Column("Value", form=".3f")), "cpue model")
    if found.parts:
        yield Exhibit(found.table("parts"), "cpue parts")
    yield Exhibit(_filled(found.selection_in_words()), "cpue selection")
    yield Exhibit(found.table("terms"), "cpue terms")
    if found.smooths:
        yield Exhibit(_filled(found.table("smooths")), "cpue smooths")
    if confidential.shown(YearEstimate(one.year, one.value) for one in found.index):
        yield from cpue_terms.smooths(found.smooths)
    for page in plot.pages(found.influence, 8):
        canvas, every = plot.panels(len(page), height=1.9)
        for axes, term in zip(every, page, strict=True):
            axes.axhline(1, color=plot.GREY, linewidth=0.8)
            axes.plot(*plot.every_year(confidential.shown(term.years))[:2], "o-", color=plot.BLUE)
            plot.title(axes, term.term)
            plot.whole_numbers(axes)
            axes.set_ylabel("Influence (multiplier)")
        caption = "How far each term moves nominal CPUE in each year. One is no influence."
        yield Figure("cpue influence", caption, canvas)
    yield from residual_figure(found.residuals)
    yield rows_dropped(found)


def residual_figure(residuals: Residuals) -> Iterator[Figure]:
    if quantiles := residuals.quantiles:
        canvas, axes = plot.panel()
        normal = plot.floats([one.normal for one in quantiles])
        quantile_plot(axes, normal, plot.floats([one.observed for one in quantiles]))
        axes.set_ylabel("Quantile residual (SD)")
        caption = "QQ plot of quantile residuals, which lie on the line if the model is right."
        yield Figure("cpue qq plot", caption, canvas)


def rows_dropped(found: Result) -> Exhibit:
    return Exhibit(found.table("dropped").without("first_lines"), "rows dropped")


def at_standard_soak(found: SoakStandardized, confidential: Confidential) -> Iterator[Item]:
    yield from notices.remarks(confidential, found.findings)
    yield from notices.about_units_and_masks(Scale("", ""), confidential)
    name = f"At {found.standard_days:g} days"
    series = {
        name: [YearEstimate(one.year, one.value, one.se) for one in found.cpue],
        "Nominal": [YearEstimate(one.year, one.nominal, one.nominal_se) for one in found.cpue],
    }
    canvas, axes = plot.panel()
    for at, (label, values) in enumerate(series.items()):
        plot.band(axes, confidential.shown(values), label, marker="o", **plot.line_style(at))
    plot.whole_numbers(axes)
    plot.from_zero(axes, "CPUE (crab per unit of effort)")
    plot.legend(canvas)
    yield Figure("cpue", "Mean CPUE at one soak time and as observed, with 95% intervals.", canvas)
    means = found.table("cpue").without("rows").without_units("se", "nominal_se")
    yield Exhibit(confidential.table(means.labelled(se=f"{name}, SE", nominal_se="Nominal, SE")))
    yield Exhibit(found.table("parameters"), "soak curves", mixed=True)
    yield rows_dropped(found)
