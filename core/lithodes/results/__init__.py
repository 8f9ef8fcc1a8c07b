"""What every calculation returns: its findings and its tidy tables."""

from lithodes.results.assessment import (
    Advice,
    Assessment,
    Determination,
    FleetAdvice,
    Likelihood,
    LikelihoodTerm,
    ParameterEstimate,
    Quantile,
    Step,
    Verdict,
    YearEstimate,
)
from lithodes.results.findings import Case, Finding, Severity, about_cases, as_findings, listed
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
    "HasFindings",
    "Likelihood",
    "LikelihoodTerm",
    "ParameterEstimate",
    "Quantile",
    "Result",
    "Severity",
    "Step",
    "Table",
    "Verdict",
    "YearEstimate",
    "about_cases",
    "as_findings",
    "listed",
]
