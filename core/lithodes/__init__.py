"""Stock assessment for Alaska's crab fisheries."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lithodes.errors import InputError, UnsupportedOptionError
from lithodes.results import Advice, Assessment

if TYPE_CHECKING:
    from lithodes.api import assess, import_gmacs, project, read_stock, tac, unfinished_season
    from lithodes.catch_at_size.estimation import estimate_catch_at_size
    from lithodes.cpue.api import standardize
    from lithodes.diagnostics.comparison import compare
    from lithodes.diagnostics.jitter import jitter
    from lithodes.diagnostics.profile import profile
    from lithodes.diagnostics.residuals import residuals
    from lithodes.diagnostics.retro import retro
    from lithodes.diagnostics.review import review
    from lithodes.diagnostics.reweighting import reweight
    from lithodes.diagnostics.self_test import simulate
    from lithodes.discards.estimation import estimate_discards
    from lithodes.posterior.api import mcmc
    from lithodes.survey.smoother import smooth

__all__ = [
    "Advice",
    "Assessment",
    "InputError",
    "UnsupportedOptionError",
    "assess",
    "compare",
    "estimate_catch_at_size",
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
    "tac",
    "unfinished_season",
]

_OUTSIDE_API = {
    "compare": "diagnostics.comparison",
    "estimate_catch_at_size": "catch_at_size.estimation",
    "estimate_discards": "discards.estimation",
    "residuals": "diagnostics.residuals",
    "review": "diagnostics.review",
    "reweight": "diagnostics.reweighting",
    "jitter": "diagnostics.jitter",
    "mcmc": "posterior.api",
    "profile": "diagnostics.profile",
    "retro": "diagnostics.retro",
    "simulate": "diagnostics.self_test",
    "smooth": "survey.smoother",
    "standardize": "cpue.api",
}


def __getattr__(name: str) -> Any:
    # NumPy and CasADi load only when a function is asked for, so `--help` answers at once.
    if name not in __all__:
        raise AttributeError(f"module 'lithodes' has no attribute {name!r}")
    return getattr(import_module(f"lithodes.{_OUTSIDE_API.get(name, 'api')}"), name)
