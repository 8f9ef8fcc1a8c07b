"""The kinds of plugin. Subclass one, give it a `name`, and write its formula with `maths`."""

from lithodes.kinds.advice import AbcRule, ControlRule, Level, Outlook
from lithodes.kinds.biology import Growth, MoltProbability, RecruitSizes
from lithodes.kinds.fishing import Mortality, Removals, Selectivity
from lithodes.kinds.likelihoods import CompositionLikelihood, Penalty, SeriesLikelihood
from lithodes.parameters import Estimable, Prior
from lithodes.sizes import SizeClasses
from lithodes.stock import AssessmentModel, Fallback

__all__ = [
    "AbcRule",
    "AssessmentModel",
    "CompositionLikelihood",
    "ControlRule",
    "Estimable",
    "Fallback",
    "Growth",
    "Level",
    "MoltProbability",
    "Mortality",
    "Outlook",
    "Penalty",
    "Prior",
    "RecruitSizes",
    "Removals",
    "Selectivity",
    "SeriesLikelihood",
    "SizeClasses",
]
