"""What each kind of finding may quote. One that is not listed here may quote any catch."""

from lithodes.results import Finding
from lithodes.results.findings import UNCLASSIFIED

NOT_CATCH = ("compositions", "tags", "increments", "sizes", "weights")
"""The tables that hold no catch, effort or catch rate."""


def _codes(text: str) -> frozenset[str]:
    return frozenset(text.split())


_NO_CATCH = _codes("""
    abc_above_maximum area_closed areas_left_out beyond_any_stock biomass_unit_assumed blank_classes
    blank_rows blank_surveys bound_carries_data buffer_like_multiplier bycatch_years_empty
    column_not_read column_understood curve_without_data cv_assumed cv_far_from_series cv_in_percent
    cv_like_percentage discard_years_skipped discards_not_counted draws_left_out
    fallback_catchability fallback_counts_females fishery_closed fleet_left_out fleet_stops
    gap_between_periods gmacs_pin_stale gmacs_switch gmacs_version_differs haul_size_unlike
    hauls_unused hauls_without_area hauls_without_catch hauls_without_specimens
    hessian_not_positive_definite idle_setting impossible_curve labels_merged landings_blank
    legal_above_mature lengths_too_short missing_code negative_discards_zeroed no_abc
    no_handling_mortality no_retained_catch not_converged not_fitted not_identified
    observer_catch_unused ofl_leaves_out_bycatch on_bound pace_assumed parameters_held
    parameters_not_drawn period_ends_short pounds_unchecked records_without_haul reference_years
    removal_years_empty rival_table row_unlike_series sample_without_catch sampled_while_closed
    samples_rescaled sampling_factor_assumed sampling_factor_unlike scale_disputed search_unfinished
    season_replaced seasons_unlike_usual series_stops share_carried_on share_falls_with_size
    sigma_collapsed simulated_data sizes_out_of_step sizes_shifted specimens_unlike_catch
    spoiled_sample starts_differ strata_left_out stratum_area_unlike stratum_under_two_names
    table_ends_short table_not_read tables_dropped tac_above_abc tac_shared term_assumed thin_strata
    total_among_parts truth_has_other_data units_mislabelled unusable_specimens unused_columns
    unused_files unused_rows unusual_catchability unusual_handling_mortality
    unusual_natural_mortality unusual_option unusual_weight year_without_data year_without_specimens
    years_not_averaged years_without_hauls zero_surveys_dropped zero_surveys_replaced zero_weight
""")

OF_THE_FIT = _codes("""
    abc_above_base_ofl absurd_recruitment advice_year_differs another_minimum area_above_its_share
    base_not_converged base_not_reached better_minimum better_reweighted_minimum between_levels
    biased_in_simulation bounds_shape_posterior catch_not_taken chains_not_mixed constant_term
    distribution_assumed divergences draws_without_advice empty_cells_filled equally_good_fits
    flat_profile freeing_changes_penalty gmacs_fit_is_lower gmacs_run_differs grid_beyond_records
    improper_posterior index_undetermined inputs_not_compared large_bias_correction
    likelihood_may_not_compare likelihood_not_comparable many_divergences measurement_as_factor
    names_matched new_is_earlier no_advice no_projection no_residuals no_weight_suggested
    not_reweighted often_at_max_depth open_interval own_weight_not_tuned peel_without_advice
    penalties_differ places_in_degrees plateaus poisson_counts poor_coverage power_near_bound
    refits_not_converged residuals_off_centre residuals_too_wide reweighted_not_converged
    rival_minima rough_quantiles run_not_converged searched_from_gmacs_fit season_crosses_new_year
    soak_curve_not_identified soak_curve_on_bound spline_df_reduced step_moves_advice tac_capped
    term_not_identified terms_aliased tier_differs too_few_refits too_few_replicates units_converted
    units_not_convertible weight_above_one weight_at_limit weight_capped_at_one
    weight_from_few_samples weights_need_starts weights_not_in_residuals weights_not_settled
    weights_not_simulated years_confounded years_linked_by_assumption
""")
"""These quote no catch, but may quote the biomass or advice that was computed from it."""

OF_ONE_YEAR = _codes("""
    catch_far_above_observed discards_dwarf_catch known_catch_not_taken missing_code_fitted
    observation_missed retained_above_total zero_catch
""")
"""Where one has a year, it quotes no other's catch."""

OF_ONE_SERIES = _codes("far_from_series observation_missed series_missed")
"""Where one has a series, it quotes no other's."""

OF_NEARBY_YEARS = "far_from_series"

OF_THE_TOTAL = _codes("catch_over_tac season_weight_implausible tac_will_not_be_taken")
"""These quote a season's landings only as a whole."""

_OF_TICKETS = ("landings", "observer")
_IN_OTHERS_WORDS = {
    UNCLASSIFIED,
    *_codes("many_refits_failed part_failed refits_failed step_not_fitted"),
}


def may_quote_ticket(code: str, table: str | None) -> bool:
    return table in _OF_TICKETS and code not in _NO_CATCH and code not in OF_THE_TOTAL


def quotes_no_catch(finding: Finding) -> bool:
    """Nor any estimate that catch could be worked back from."""
    if finding.code in _IN_OTHERS_WORDS or finding.code in OF_THE_FIT:
        return False
    return finding.code in _NO_CATCH or finding.table in NOT_CATCH
