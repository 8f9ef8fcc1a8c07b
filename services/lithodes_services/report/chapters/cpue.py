"""A standardized index of catch per unit effort (CPUE)."""

from collections.abc import Iterator, Sequence

from lithodes.kinds.cpue.results import Dropped, SoakStandardized, StandardizedIndex
from lithodes.results import YearEstimate
from lithodes_services.report import plotting as plot
from lithodes_services.report.cells import number
from lithodes_services.report.chapters import notices
from lithodes_services.report.chapters.population import yearly_table
from lithodes_services.report.chapters.residuals import quantile_plot
from lithodes_services.report.confidential import Confidential
from lithodes_services.report.parts import Cell, Figure, Fixed, Headline, Headlines, Item, Table
from lithodes_services.report.scale import Scale


def standardized(found: StandardizedIndex, confidential: Confidential) -> Iterator[Item]:
    shown = [one for one in found.index if one.year not in confidential.years]
    yield Headlines(
        [
            *(
                Headline(f"Index in {one.year}", number(one.value, 3), f"CV {number(one.cv, 2)}")
                for one in shown[-1:]
            ),
            Headline("Deviance explained", f"{found.deviance_explained:.1%}", found.family),
            Headline("Rows fitted", f"{found.rows_fitted:,}", f"of {found.rows_read:,} read"),
        ]
    )
    yield notices.convergence(found.converged, f"The model: {' + '.join(found.terms)}.")
    yield from notices.remarks(confidential, found.warnings)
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
    corrected = ["bias_corrected"] if any(one.bias_corrected for one in found.index) else []
    fields = ("value", "se", "cv", "lower", "upper", "nominal", *corrected, "rows")
    headers = ("Index", "SE of log", "CV", "Lower", "Upper", "Nominal")
    yield Table(
        "cpue index",
        "The standardized and nominal indices.",
        ("Year", *headers, *["Bias corrected"] * len(corrected), "Rows"),
        [
            (one.year, *confidential.cells(one.year, *(getattr(one, field) for field in fields)))
            for one in found.index
        ],
    )


def model_of_cpue(found: StandardizedIndex, confidential: Confidential) -> Iterator[Item]:
    figures: dict[str, Cell] = {
        "Coefficients": found.coefficients,
        "Log-likelihood": Fixed(found.log_likelihood),
        "AIC": Fixed(found.aic),
        "Theta": found.theta,
        "SE of theta": found.theta_se,
        "Sigma": found.sigma,
        "Pearson dispersion": found.pearson_dispersion,
        "Mean quantile residual": found.residuals.mean,
        "SD of quantile residuals": found.residuals.sd,
    }
    rows = [(name, value) for name, value in figures.items() if value is not None]
    yield Table("cpue model", "The fitted model.", ("Quantity", "Value"), rows, mixed=True)
    yield Table(
        "cpue selection",
        "The steps that chose the terms.",
        ("Criterion", "Step", "Value"),
        [(one.criterion, one.change, Fixed(one.value, 4)) for one in found.path],
    )
    overall = {one.term: one.overall for one in found.influence}
    yield Table(
        "cpue terms",
        "Each term's variance inflation, and its overall influence on nominal CPUE.",
        ("Term", "df", "GVIF", "GVIF^(1/2df)", "Influence"),
        [(t.term, t.df, t.gvif, t.adjusted, overall.get(t.term)) for t in found.inflation],
    )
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
    if quantiles := found.residuals.quantiles:
        canvas, axes = plot.panel()
        normal = plot.floats([one.normal for one in quantiles])
        quantile_plot(axes, normal, plot.floats([one.observed for one in quantiles]))
        axes.set_ylabel("Quantile residual (SD)")
        caption = "QQ plot of quantile residuals, which lie on the line if the model is right."
        yield Figure("cpue qq plot", caption, canvas)
    yield _dropped(found.dropped)


def _dropped(dropped: Sequence[Dropped]) -> Table:
    rows = [(one.step, one.reason, one.rows, one.rows_left) for one in dropped]
    return Table("rows dropped", "Rows that were dropped.", ("Step", "Why", "Rows", "Left"), rows)


def at_standard_soak(found: SoakStandardized, confidential: Confidential) -> Iterator[Item]:
    yield from notices.remarks(confidential, found.warnings)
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
    columns = {(label, "crab per unit of effort"): values for label, values in series.items()}
    yield yearly_table("cpue", "Mean CPUE by year.", columns, confidential)
    yield Table(
        "soak curves",
        "The parameters of each period's curve of CPUE against soak time.",
        ("Period", "Parameter", "Estimate", "SE"),
        [
            ("{}-{}".format(*period.years), one.name, one.value, one.se)
            for period in found.periods
            for one in period.parameters
        ],
        mixed=True,
    )
    yield _dropped(found.dropped)
