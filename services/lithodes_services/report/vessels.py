"""Counts the vessels behind each year of a table of fishery records."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from lithodes.files.columns import Columns
from lithodes.records.cpue.account import RecordsAccount
from lithodes.records.cpue.settings import Cleaning
from lithodes_services.confidentiality import LEAST_VESSELS, UNKNOWN_VESSEL, vessel_key


def years_with_few_vessels(table: Columns, vessel: str, cleaning: Mapping[str, Any]) -> set[int]:
    """Among the rows that cleaning leaves. A table that names no vessels tells of none."""
    settings = Cleaning.model_validate(cleaning)
    records = RecordsAccount(table, settings).records
    if vessel not in records.table:
        return set()
    years, factor = records.years().tolist(), records.factor(vessel)
    keys = [vessel_key(str(level)) for level in factor.levels]
    rows = zip(years, factor.codes.tolist(), strict=True)
    named = {(year, keys[code]) for year, code in rows if code >= 0}
    counts = Counter(year for year, key in named if key != UNKNOWN_VESSEL)
    return {year for year in years if counts[year] < LEAST_VESSELS}
