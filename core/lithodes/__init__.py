"""Stock assessment for Alaska's crab fisheries. docs/python.md lists what is public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lithodes.errors import InputError, UnsupportedOptionError

if TYPE_CHECKING:
    from lithodes.api import assess, import_gmacs, project, read_stock, tac, unfinished_season
    from lithodes.catch_at_size.estimation import estimate_catch_at_size
    from lithodes.cpue.api import clean_cpue, estimate_depletion, standardize, standardize_soak
    from lithodes.diagnostics.comparison.api import compare
    from lithodes.diagnostics.jitter.api import jitter
    from lithodes.diagnostics.profile.api import profile
    from lithodes.diagnostics.residuals.api import residuals
    from lithodes.diagnostics.retro.api import retro
    from lithodes.diagnostics.review.api import review
    from lithodes.diagnostics.reweighting.api import reweight
    from lithodes.diagnostics.self_test.api import simulate
    from lithodes.discards.estimation import estimate_discards
    from lithodes.posterior.api import mcmc
    from lithodes.posterior.table import draws_csv
    from lithodes.results import Advice, Assessment
    from lithodes.survey.smoother import smooth

__all__ = [
    "Advice",
    "Assessment",
    "InputError",
    "UnsupportedOptionError",
    "assess",
    "clean_cpue",
    "compare",
    "draws_csv",
    "estimate_catch_at_size",
    "estimate_depletion",
    "estimate_discards",
    "import_gmacs",
    "jitter",
    "mcmc",
    "profile",
    "project",
    "read_stock",
    "residuals",
    "retro",
    "review",
    "reweight",
    "simulate",
    "smooth",
    "standardize",
    "standardize_soak",
    "tac",
    "unfinished_season",
]

_OUTSIDE_API = {
    **dict.fromkeys(("Advice", "Assessment"), "results"),
    **dict.fromkeys(
        ("clean_cpue", "estimate_depletion", "standardize", "standardize_soak"), "cpue.api"
    ),
    "compare": "diagnostics.comparison.api",
    "draws_csv": "posterior.table",
    "estimate_catch_at_size": "catch_at_size.estimation",
    "estimate_discards": "discards.estimation",
    "jitter": "diagnostics.jitter.api",
    "mcmc": "posterior.api",
    "profile": "diagnostics.profile.api",
    "residuals": "diagnostics.residuals.api",
    "retro": "diagnostics.retro.api",
    "review": "diagnostics.review.api",
    "reweight": "diagnostics.reweighting.api",
    "simulate": "diagnostics.self_test.api",
    "smooth": "survey.smoother",
}


def __getattr__(name: str) -> Any:
    # NumPy and CasADi load only when a function is asked for, so `--help` answers at once.
    if name not in __all__:
        raise AttributeError(f"module 'lithodes' has no attribute {name!r}")
    return getattr(import_module(f"lithodes.{_OUTSIDE_API.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
