"""What every calculation returns: its findings and its tidy tables."""

from lithodes.results.advice import Advice, Determination, FleetAdvice, Quantile, Step
from lithodes.results.assessment import (
    Assessment,
    Likelihood,
    LikelihoodTerm,
    ParameterEstimate,
    Verdict,
    YearEstimate,
)
from lithodes.results.findings import Case, Finding, Severity, about_cases, as_findings, listed
from lithodes.results.minima import FoundMinimum, Search
from lithodes.results.result import HasFindings, Result
from lithodes.results.tables import YEAR, Column, Table

__all__ = [
    "YEAR",
    "Advice",
    "Assessment",
    "Case",
    "Column",
    "Determination",
    "Finding",
    "FleetAdvice",
    "FoundMinimum",
    "HasFindings",
    "Likelihood",
    "LikelihoodTerm",
    "ParameterEstimate",
    "Quantile",
    "Result",
    "Search",
    "Severity",
    "Step",
    "Table",
    "Verdict",
    "YearEstimate",
    "about_cases",
    "as_findings",
    "listed",
]
