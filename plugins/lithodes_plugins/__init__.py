"""The built-in plugins. They register through the same hooks as anyone else's."""

from lithodes.hooks import BundledStock, LateMethods, hookimpl
from lithodes_plugins import stocks

_KINDS_BY_FOLDER = {
    "abc_rules": ("abc_rule",),
    "catch_at_size": ("catch_total", "input_sample_size", "sample_weighting"),
    "control_rules": ("control_rule",),
    "cpue": ("cpue_cleaning", "cpue_family", "cpue_index", "depletion", "soak_curve"),
    "discards": ("discard_estimator", "discard_predictor"),
    "future_recruitment": ("future_recruitment",),
    "growth": ("growth",),
    "harvest_strategies": ("harvest_strategy",),
    "likelihoods": ("composition_likelihood", "series_likelihood"),
    "molt": ("molt_probability",),
    "penalties": ("penalty",),
    "priors": ("prior",),
    "raw_data": ("raw_data",),
    "recruit_sizes": ("recruit_sizes",),
    "removals": ("removals",),
    "selectivity": ("selectivity",),
    "stock_recruit": ("stock_recruit",),
}
# A model is slow to import, and a stock needs only its own.
_MODELS_BY_MODULE = {
    "average_catch.model": "average_catch",
    "combined": "combined",
    "given_biomass": "given_biomass",
    "length_based": "length_based",
    "survey.model": "survey_smoother",
}


@hookimpl
def lithodes_methods() -> list[LateMethods]:
    models = (
        LateMethods(f"{__name__}.models.{module}", ("assessment_model", "fallback"), (name,))
        for module, name in _MODELS_BY_MODULE.items()
    )
    others = (LateMethods(f"{__name__}.{one}", kinds) for one, kinds in _KINDS_BY_FOLDER.items())
    return [*models, *others]


@hookimpl
def lithodes_stocks() -> list[BundledStock]:
    return stocks.bundled_stocks()
