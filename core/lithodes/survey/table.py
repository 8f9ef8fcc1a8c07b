"""From the rows of a table to survey estimates, with an account of what was not used."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from lithodes.errors import InputError, Place
from lithodes.files.column_names import HOW_TO_NAME, is_remark, no_such_column
from lithodes.files.labels import label_key
from lithodes.files.table import Record
from lithodes.kinds.account.table import TableAccount
from lithodes.kinds.settings import Name, Year
from lithodes.kinds.validation import Row
from lithodes.results import Case, Finding, Severity, about_cases, listed
from lithodes.survey.headings import BIOMASS, in_tonnes_with_cv
from lithodes.survey.series import LARGEST_BIOMASS, MAX_STRATA, TABLE, Survey
from lithodes.survey.strata import split_strata

_WANTED = ("year", BIOMASS, "cv")
_AREA = re.compile(
    r"(.*_)?(strat(um|a)|(sub)?area|region|district|zone|location)(_(name|id|code))?"
)
# Areas that are surveyed in turn differ by this factor, where vessels that take turns do not.
_UNLIKE = 1.5


class SurveyRow(Row):
    """The survey's estimates of mature male biomass. It takes the place of any hauls."""

    model_config = ConfigDict(extra="ignore", coerce_numbers_to_str=True)
    table: ClassVar[str] = TABLE
    key: ClassVar[tuple[str, ...]] = ("year", "stratum")

    year: Year
    """The year of the survey."""
    stratum: Name | None = None
    """The area, if several are smoothed apart and then added."""
    biomass_t: Annotated[float, Field(ge=0, le=LARGEST_BIOMASS)] | None = None
    """The estimate in tonnes, whatever the stock's unit. Leave it blank in a year with no survey. A
    column such as `biomass_kg` or `mmb_million_lb` is converted."""
    cv: float | None = None
    """Its coefficient of variation, as a fraction. A column of `cv_percent`, `se`, `biomass_var` or
    `log_sd` serves too. A blank takes the largest CV of its stratum, with a finding."""

    @model_validator(mode="before")
    @classmethod
    def _zero_has_no_cv(cls, cells: Any) -> Any:
        """It is 0 / 0, which programs write in many ways."""
        try:
            return {**cells, "cv": None} if float(cells["biomass_t"]) == 0 else cells
        except (KeyError, TypeError, ValueError):
            return cells


def understood_surveys(
    records: Sequence[Record],
    unit: str = "t",
    headings: Mapping[str, str] | None = None,
    how: str = HOW_TO_NAME,
) -> tuple[list[Record], list[Finding]]:
    """Records as `SurveyRow` takes them. `how` says where a column can be given another name."""
    if not records:
        return [], []
    account = TableAccount.of_records(records, TABLE)
    found = account.table.names
    account.take_as("year", "survey_year", "season", "yr")
    account.take_as("stratum", "strata", "stratum_name")
    account.leave_out_summaries("year")
    in_tonnes_with_cv(account, headings or {}, unit)
    if missing := [name for name in _WANTED if name not in account.table]:
        raise no_such_column(missing[0], found, _WANTED, Place(account.table.file), how)
    _find_strata(account, how.format(ours="stratum"))
    account.respell("stratum")
    account.leave_out_totals("stratum", BIOMASS, alone=True)
    account.doubt_unused(SurveyRow.model_fields)
    return account.records(), account.findings


def _find_strata(account: TableAccount, advice: str) -> None:
    """Among the other columns, any that splits the rows as strata would."""
    years, strata = account.cells("year"), account.cells("stratum")
    keys = list(zip(years, strata, strict=True))
    others = {
        name: [label_key(str(cell)) for cell in account.cells(name)]
        for name in account.table.names
        if name not in SurveyRow.model_fields and not is_remark(name)
    }
    if len(set(keys)) == len(keys):
        for name, labels in others.items():
            _doubt_turns(account, name, labels, advice)
        return
    telling = [
        name
        for name, labels in others.items()
        if len(set(zip(keys, labels, strict=True))) == len(keys) > len(set(labels))
    ]
    if (areas := list(filter(_AREA.fullmatch, telling))) and not any(strata):
        account.take_as("stratum", *areas)
    elif telling:
        problem = (
            f"a year has several rows, which differ in {listed(telling)}. Keep those of one "
            f"survey of mature males; or if they are strata, give {advice}"
        )
        raise InputError(problem, Place(account.table.file), "year")


def _doubt_turns(account: TableAccount, name: str, labels: list[str], advice: str) -> None:
    """Areas that were surveyed in different years would pass for one that rises and falls."""
    is_area, biomass = _AREA.fullmatch(name), account.numbers(BIOMASS)
    by_stratum = defaultdict(list)
    for row in sorted(np.flatnonzero(biomass > 0), key=lambda row: str(account.cells("year")[row])):
        by_stratum[account.cells("stratum")[row]].append(row)
    for rows in by_stratum.values():
        own = np.array([labels[row] for row in rows])
        counts = Counter(own.tolist())
        if not 1 < len(counts) <= len(rows) / 2:
            continue
        takes_turns = sum(a != b for a, b in pairwise(own)) >= len(counts)
        levels = [np.log(biomass[rows][own == one]) for one in counts]
        levels.sort(key=np.mean)
        is_apart = levels[-1].min() > levels[0].max()
        is_unlike = is_apart and levels[-1].mean() - levels[0].mean() > np.log(_UNLIKE)
        if is_area or (takes_turns and is_unlike and min(counts.values()) > 2):
            severity: Severity = "serious" if is_area and takes_turns else "doubt"
            message = (
                f"The column {name} is not used, so its {len(counts)} values are smoothed as one "
                f"area. If they are strata, give {advice}; if not, head it ignored_{name}."
            )
            account.say("unused_column_matters", severity, message)
            return


def surveys_in(rows: Sequence[SurveyRow], place: Place) -> tuple[list[Survey], list[Finding]]:
    """The estimates of a table, in tonnes, and findings about its blanks."""
    if all(row.biomass_t is None for row in rows):
        raise InputError("give a table with year, biomass_t and cv", place, BIOMASS)
    has_strata = any(row.stratum for row in rows)
    largest: dict[str | None, float] = defaultdict(float)
    for row in rows:
        largest[row.stratum] = max(largest[row.stratum], row.cv or 0.0)
    surveys, filled = [], []
    for row in rows:
        if row.biomass_t is None:
            continue
        if has_strata and not row.stratum:
            raise row.fault("stratum", "a value is needed, since other rows have one")
        one = Survey(row.year, row.biomass_t, row.cv or 0.0, row.place, row.stratum)
        if one.biomass > 0 and row.cv is None:
            one = replace(one, cv=largest[row.stratum] or max(largest.values()))
            if not one.cv:
                raise row.fault("cv", "a value is needed")
            filled.append(Case(f"{one.cv:.3g} in {one}", TABLE, one.stratum, one.year))
        surveys.append(one)
    lead = "A survey with no CV takes the largest of its stratum, unless cv is set for its year"
    findings = about_cases("cv_assumed", "doubt", lead, filled)
    if len({one.stratum for one in surveys}) <= MAX_STRATA:
        findings += split_strata(surveys)
    if blank := [row for row in rows if row.biomass_t is None]:
        message = f"Blank, and taken as no survey: lines {listed(one.place.line for one in blank)}."
        # A CV says that there was an estimate.
        severity: Severity = "doubt" if any(row.cv for row in blank) else "note"
        findings.append(Finding("blank_surveys", severity, message, TABLE))
    return surveys, findings
