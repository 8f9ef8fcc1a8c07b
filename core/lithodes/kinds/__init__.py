"""The kinds of plugin. Subclass one, give it a `name`, and write its formula with `maths`."""

from lithodes.errors import Place
from lithodes.files.columns import Columns, load_columns
from lithodes.files.labels import label_key
from lithodes.files.table import Record
from lithodes.kinds.abundance import Abundance, Census, SurveyView, When
from lithodes.kinds.account.table import TableAccount
from lithodes.kinds.advice import AbcRule, ControlRule, Level, Outlook
from lithodes.kinds.advice_rules import AdviceRules
from lithodes.kinds.biology import Growth, MoltProbability, RecruitSizes, StockRecruit
from lithodes.kinds.fishing import Mortality, Removals, Selectivity
from lithodes.kinds.future import Future, Outcome
from lithodes.kinds.likelihoods import CompositionLikelihood, Penalty, Sampling, SeriesLikelihood
from lithodes.kinds.meanings import Meaning
from lithodes.kinds.model import Assessed, AssessmentModel, Fallback, Peeled, Stock
from lithodes.kinds.parameters import Estimable, Prior, check_knots
from lithodes.kinds.raw_data import Prepared, RawData
from lithodes.kinds.recruitment import FutureRecruitment, PastRecruitment
from lithodes.kinds.settings import (
    Method,
    Name,
    NotNegative,
    Positive,
    Settings,
    Share,
    Spans,
    Year,
    Years,
    each_span,
    each_year,
)
from lithodes.kinds.sizes import SizeClasses
from lithodes.kinds.starts import Starts
from lithodes.kinds.strategy import HarvestStrategy, Worksheet
from lithodes.kinds.validation import Row
from lithodes.kinds.yearly_inputs import YearlyInput
from lithodes.results import (
    Likelihood,
    ParameterEstimate,
    Quantile,
    Severity,
    Step,
    Verdict,
    YearEstimate,
    listed,
)
from lithodes.spelling import did_you_mean
from lithodes.units import crab_in, kilograms_in

__all__ = [
    "AbcRule",
    "Abundance",
    "AdviceRules",
    "Assessed",
    "AssessmentModel",
    "Census",
    "Columns",
    "CompositionLikelihood",
    "ControlRule",
    "Estimable",
    "Fallback",
    "Future",
    "FutureRecruitment",
    "Growth",
    "HarvestStrategy",
    "Level",
    "Likelihood",
    "Meaning",
    "Method",
    "MoltProbability",
    "Mortality",
    "Name",
    "NotNegative",
    "Outcome",
    "Outlook",
    "ParameterEstimate",
    "PastRecruitment",
    "Peeled",
    "Penalty",
    "Place",
    "Positive",
    "Prepared",
    "Prior",
    "Quantile",
    "RawData",
    "Record",
    "RecruitSizes",
    "Removals",
    "Row",
    "Sampling",
    "Selectivity",
    "SeriesLikelihood",
    "Settings",
    "Severity",
    "Share",
    "SizeClasses",
    "Spans",
    "Starts",
    "Step",
    "Stock",
    "StockRecruit",
    "SurveyView",
    "TableAccount",
    "Verdict",
    "When",
    "Worksheet",
    "Year",
    "YearEstimate",
    "YearlyInput",
    "Years",
    "check_knots",
    "crab_in",
    "did_you_mean",
    "each_span",
    "each_year",
    "kilograms_in",
    "label_key",
    "listed",
    "load_columns",
]
