"""The columns of a standardized index and of its model's summary."""

from lithodes.records.cpue.results.cleaned import ROWS, ROWS_READ
from lithodes.results import YEAR, Column

INDEX_COLUMNS = {
    "year": YEAR,
    "value": Column(
        "Index", form=".4f", about="The standardized index, whose geometric mean is 1."
    ),
    "se": Column("SE of log", form=".4f", about="The standard error of its logarithm."),
    "cv": Column("CV", form=".4f"),
    "lower": Column("Lower", form=".3f", about="The index times exp(-2 se)."),
    "upper": Column("Upper", form=".3f", about="The index times exp(2 se)."),
    "nominal": Column(
        "Nominal", form=".3f", about="The raw catch per unit of effort, scaled like the index."
    ),
    "bias_corrected": Column(
        "Bias corrected", form=".4f", about="The index with the lognormal family's correction."
    ),
    "rows": ROWS,
    "year_only": Column(
        "With the year alone", form=".3f", about="The index from a model with no other term."
    ),
    "relative_to_first": Column(
        "Relative to the first year", form=".4f", about="The index over that of the first year."
    ),
    "relative_to_first_se": Column(
        "SE of its log", form=".4f", about="The standard error of that ratio's logarithm."
    ),
    "share_with_catch": Column(
        "Rows with catch",
        form=".1%",
        about="In a delta model, the share of the year's rows with any catch.",
    ),
    "positive": Column(
        "Index of rows with catch",
        form=".4f",
        about="In a delta model, the index of those rows alone.",
    ),
}

SUMMARY_COLUMNS = {
    "family": Column("Family"),
    "formula": Column("Model", type="text", about="The terms that were chosen."),
    "converged": Column("Converged"),
    "rows_read": ROWS_READ,
    "rows_fitted": Column("Rows fitted"),
    "deviance": Column("Deviance", form=",.3f", about="The residual deviance."),
    "deviance_explained": Column("Deviance explained", form=".1%"),
    "coefficients": Column(
        "Coefficients", type="integer", about="How many coefficients were estimated."
    ),
    "log_likelihood": Column(
        "Log-likelihood", form=",.3f", about="The log-likelihood at the estimates."
    ),
    "aic": Column("AIC", form=",.3f", about="Akaike's information criterion. Lower is better."),
    "theta": Column("Theta", about="The negative binomial's dispersion. Lower is more clumped."),
    "theta_se": Column("SE of theta", about="Its standard error."),
    "sigma": Column("Sigma", about="The lognormal's standard deviation, on the log scale."),
    "pearson_dispersion": Column(
        "Pearson dispersion", about="Pearson's chi-squared per degree of freedom."
    ),
    "residual_mean": Column("Mean quantile residual", of="residuals.mean"),
    "residual_sd": Column("SD of quantile residuals", of="residuals.sd"),
    "edf": Column("Effective degrees of freedom", form=".2f"),
    "power": Column(
        "Tweedie power", about="The Tweedie's variance is phi times this power of the mean."
    ),
    "phi": Column("Phi", about="The dispersion of the Tweedie or the gamma."),
}
