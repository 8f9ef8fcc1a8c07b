"""Stock assessment for Alaska's crab fisheries. docs/reference/python.md lists what is public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lithodes.errors import InputError, UnsupportedOptionError

if TYPE_CHECKING:
    from lithodes.api import assess, export_gmacs, import_gmacs, project, tac, unfinished_season
    from lithodes.assessment.check import check
    from lithodes.assessment.combined.model import CombinedModel
    from lithodes.assessment.length_based_model import LengthBasedModel
    from lithodes.assessment.sources import read_stock
    from lithodes.assessment.survey.fallback import SurveyFallback
    from lithodes.assessment.survey.model import SurveyModel
    from lithodes.diagnostics.bridge.api import bridge
    from lithodes.diagnostics.comparison.api import compare
    from lithodes.diagnostics.jitter.api import jitter
    from lithodes.diagnostics.posterior.api import mcmc
    from lithodes.diagnostics.posterior.draws_file import draws_csv
    from lithodes.diagnostics.profile.api import profile
    from lithodes.diagnostics.residuals.api import residuals
    from lithodes.diagnostics.retro.api import retro
    from lithodes.diagnostics.review.api import review
    from lithodes.diagnostics.reweighting.api import reweight
    from lithodes.diagnostics.self_test.api import simulate
    from lithodes.management.closed_loop.api import closed_loop
    from lithodes.management.next_year.api import next_year
    from lithodes.records.catch_at_size.estimation import estimate_catch_at_size
    from lithodes.records.cpue.api import (
        clean_cpue,
        estimate_depletion,
        standardize,
        standardize_soak,
    )
    from lithodes.records.cpue.lookups import block_weights, code_map, smooth_knots
    from lithodes.records.discards.estimation import estimate_discards
    from lithodes.results import Advice, Assessment, Finding
    from lithodes.survey.series import Survey
    from lithodes.survey.smoother import smooth
    from lithodes.survey.spatial.api import spatial_index

__all__ = [
    "Advice",
    "Assessment",
    "CombinedModel",
    "Finding",
    "InputError",
    "LengthBasedModel",
    "Survey",
    "SurveyFallback",
    "SurveyModel",
    "UnsupportedOptionError",
    "assess",
    "block_weights",
    "bridge",
    "check",
    "clean_cpue",
    "closed_loop",
    "code_map",
    "compare",
    "draws_csv",
    "estimate_catch_at_size",
    "estimate_depletion",
    "estimate_discards",
    "export_gmacs",
    "import_gmacs",
    "jitter",
    "mcmc",
    "next_year",
    "profile",
    "project",
    "read_stock",
    "residuals",
    "retro",
    "review",
    "reweight",
    "simulate",
    "smooth",
    "smooth_knots",
    "spatial_index",
    "standardize",
    "standardize_soak",
    "tac",
    "unfinished_season",
]

_HOMES = {
    "results": ("Advice", "Assessment", "Finding"),
    "api": ("assess", "export_gmacs", "import_gmacs", "project", "tac", "unfinished_season"),
    "assessment.combined.model": ("CombinedModel",),
    "assessment.length_based_model": ("LengthBasedModel",),
    "assessment.check": ("check",),
    "assessment.sources": ("read_stock",),
    "assessment.survey.fallback": ("SurveyFallback",),
    "assessment.survey.model": ("SurveyModel",),
    "management.closed_loop.api": ("closed_loop",),
    "management.next_year.api": ("next_year",),
    "survey.series": ("Survey",),
    "survey.smoother": ("smooth",),
    "records.cpue.api": ("clean_cpue", "estimate_depletion", "standardize", "standardize_soak"),
    "records.cpue.lookups": ("block_weights", "code_map", "smooth_knots"),
    "records.catch_at_size.estimation": ("estimate_catch_at_size",),
    "records.discards.estimation": ("estimate_discards",),
    "survey.spatial.api": ("spatial_index",),
    "diagnostics.bridge.api": ("bridge",),
    "diagnostics.comparison.api": ("compare",),
    "diagnostics.jitter.api": ("jitter",),
    "diagnostics.posterior.api": ("mcmc",),
    "diagnostics.posterior.draws_file": ("draws_csv",),
    "diagnostics.profile.api": ("profile",),
    "diagnostics.residuals.api": ("residuals",),
    "diagnostics.retro.api": ("retro",),
    "diagnostics.review.api": ("review",),
    "diagnostics.reweighting.api": ("reweight",),
    "diagnostics.self_test.api": ("simulate",),
}


def __getattr__(name: str) -> Any:
    # NumPy and CasADi load only when a function is asked for, so `--help` answers at once.
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"lithodes.{module}"), name)
    raise AttributeError(f"module 'lithodes' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
