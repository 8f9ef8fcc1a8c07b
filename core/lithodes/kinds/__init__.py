"""The kinds of plugin. Subclass one, give it a `name`, and write its formula with `maths`."""

from lithodes.files.columns import load_columns
from lithodes.kinds.abundance import Abundance, Census, When
from lithodes.kinds.advice import AbcRule, ControlRule, Level, Outlook
from lithodes.kinds.biology import Growth, MoltProbability, RecruitSizes, StockRecruit
from lithodes.kinds.fishing import Mortality, Removals, Selectivity
from lithodes.kinds.likelihoods import CompositionLikelihood, Penalty, Sampling, SeriesLikelihood
from lithodes.kinds.model import AssessmentModel, Fallback
from lithodes.kinds.parameters import Estimable, Prior
from lithodes.kinds.raw_data import Prepared, RawData
from lithodes.kinds.recruitment import FutureRecruitment, PastRecruitment
from lithodes.kinds.settings import Method, Settings, Years
from lithodes.kinds.sizes import SizeClasses
from lithodes.kinds.strategy import HarvestStrategy, Worksheet

__all__ = [
    "AbcRule",
    "Abundance",
    "AssessmentModel",
    "Census",
    "CompositionLikelihood",
    "ControlRule",
    "Estimable",
    "Fallback",
    "FutureRecruitment",
    "Growth",
    "HarvestStrategy",
    "Level",
    "Method",
    "MoltProbability",
    "Mortality",
    "Outlook",
    "PastRecruitment",
    "Penalty",
    "Prepared",
    "Prior",
    "RawData",
    "RecruitSizes",
    "Removals",
    "Sampling",
    "Selectivity",
    "SeriesLikelihood",
    "Settings",
    "SizeClasses",
    "StockRecruit",
    "When",
    "Worksheet",
    "Years",
    "load_columns",
]
