"""Every check of a length-based stock's data and settings."""

from lithodes.results import Finding
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.slips import (
    biology,
    compositions,
    coverage,
    idle,
    ranges,
    series,
    uninformed,
    unit_labels,
    yearly_rates,
)

_CHECKS = (
    series.far_from_history,
    series.retained_against_total,
    series.catch_above_stock,
    series.catch_above_landings,
    series.unlike_cvs,
    series.unlike_descriptions,
    series.blank_landings,
    compositions.unlike_samples,
    compositions.shifted_classes,
    compositions.inflated_samples,
    coverage.empty_last_year,
    coverage.fleets_that_stop,
    coverage.sampled_while_closed,
    coverage.broken_series,
    coverage.resumed_series,
    coverage.surveys_in_part,
    ranges.periods_that_end_short,
    ranges.periods_out_of_step,
    ranges.deviations_that_end_short,
    ranges.tables_that_end_short,
    ranges.reference_years,
    unit_labels.doubts_about_units,
    biology.weights_at_size,
    biology.replaced_weights,
    biology.shares_at_size,
    biology.rates,
    yearly_rates.handling_mortality,
    yearly_rates.season_shares,
    uninformed.uninformed_curves,
    idle.doubts_about_settings,
)


def doubts_about_data(stock: LengthBasedStock) -> list[Finding]:
    return [one for check in _CHECKS for one in check(stock)]
