"""Rows with no catch, for a family that cannot fit them."""

import numpy as np

from lithodes.kinds.cpue.records import Records
from lithodes.records.cpue.cleaning import FITTING
from lithodes.records.cpue.settings import Standardization
from lithodes.results import Finding

# The share of rows with catch must differ by this factor between years, and not by chance.
_MATTERS, _CHANCE = 1.1, 0.01


def set_aside(records: Records, settings: Standardization) -> tuple[Records, Records | None]:
    """The rows that the family can fit, and any others."""
    is_zero = records.amounts(settings.count) == 0
    if settings.family.fits_zeros or not is_zero.any():
        return records, None
    if lost := _lost_trend(records, settings):
        records = records.warn(lost)
    reason = f"{settings.count} is zero, which the {settings.family.name} family cannot fit"
    return records.drop(is_zero, FITTING, reason), records.drop(~is_zero, FITTING, "")


def _lost_trend(records: Records, settings: Standardization) -> Finding | None:
    from scipy.special import chdtrc

    years, caught = records.factor(records.year), records.amounts(settings.count) > 0
    # A cell with no catch at all counts as zero in the index, so its rows are not lost.
    cells = records.groups([records.year, *settings.index.columns()])
    rows = years.totals((np.bincount(cells, caught)[cells] > 0).astype(float))
    shares, overall = years.totals(caught.astype(float)) / rows, caught.sum() / rows.sum()
    if shares.max() < _MATTERS * shares.min():
        return None
    chi_square = rows @ (shares - overall) ** 2 / (overall * (1 - overall))
    if chdtrc(years.width - 1, chi_square) > _CHANCE:
        return None
    most, least = years.levels[shares.argmin()], years.levels[shares.argmax()]
    message = (
        f"{1 - shares.min():.0%} of the rows have no catch in {most}, and {1 - shares.max():.0%} "
        f"in {least}; the {settings.family.name} family leaves them out, and that change with "
        "them, so use the tweedie, delta_lognormal or delta_gamma family, or negbin for counts"
    )
    return Finding("zeros_change", "serious", message, year=int(most))
