"""The likelihood of recruitment: its deviations, its stock-recruit curve and its sex ratio."""

import math
from dataclasses import replace

from lithodes import maths
from lithodes.engine.equilibrium import equilibrium
from lithodes.engine.history import History
from lithodes.engine.year import step_year
from lithodes.kinds import StockRecruit
from lithodes.maths import Value
from lithodes.stocks.length_based.population import Calendar, Season


def recruitment_likelihood(history: History) -> Value:
    """Each log is normal about what is expected of it, less the bias correction."""
    recruitment, years = history.settings.recruitment, list(history.recruit_deviations)

    def each_year(estimable: object) -> Value:
        return maths.join(history.tape.value(estimable, year) for year in years)

    def year_before(values: Value) -> Value:
        return maths.join([0.0, values[:-1]]) if len(years) > 1 else 0.0

    log_sd, log_mean = each_year(recruitment.log_sd), each_year(recruitment.log_mean)
    deviations = maths.join(history.recruit_deviations.values())
    log_expected = log_mean
    if recruitment.stock_recruit:
        with history.tape.working_out("recruitment.stock_recruit"):
            log_expected = _from_mmb(history, recruitment.stock_recruit, years)
    surprises = deviations - each_year(recruitment.expected_deviation) + (log_mean - log_expected)
    carried = year_before(surprises)
    if recruitment.autocorrelated == "recruits":
        carried = carried - maths.join([0.0, maths.differences(log_expected)])
    variance = maths.exp(2 * log_sd)
    residuals = (
        surprises
        - each_year(recruitment.autocorrelation) * carried
        + each_year(recruitment.bias_correction) * variance / 2
    )
    if recruitment.stock_recruit:
        # The MMB behind the first year's recruits is not in the model.
        residuals = maths.join([0.0, residuals[1:]]) if len(years) > 1 else 0.0
    by_year = maths.HALF_LOG_TWO_PI + log_sd + residuals * residuals / (2 * variance)
    return maths.total(by_year) + _sex_ratio(history)


def _sex_ratio(history: History) -> Value:
    settings = history.settings.recruitment.sex_ratio
    if settings is None or settings.sd is None:
        return 0.0
    scores = maths.join(history.sex_ratio_deviations.values()) / settings.sd
    return maths.total(maths.HALF_LOG_TWO_PI + math.log(settings.sd) + scores * scores / 2)


def _from_mmb(history: History, settings: StockRecruit, years: list[int]) -> Value:
    """Log recruits, on the terms of `log_mean`. The first year has the unfished value."""
    unfished_mmb = _unfished_mmb(history, history.tape.resolved(settings, years[0]))
    expected = []
    for year in years:
        curve = history.tape.resolved(settings, year)
        depletion = history.mmb(year - 1) / unfished_mmb if year > years[0] else 1.0
        expected.append(curve.log_unfished + maths.log(curve.share_of_unfished(depletion)))
    return maths.join(expected)


def _unfished_mmb(history: History, curve: StockRecruit) -> Value:
    """Under the first year's conditions."""
    first, rates, calendar = history.settings.years[0], history.rates, history.settings.calendar
    recruits = history.in_total(curve.log_unfished)
    conditions = history.conditions(first, recruits)
    if curve.unfished_mmb != "at_mating":
        whole = (Season(name="year", share_of_m=1.0),)
        calendar = Calendar(
            seasons=whole, molt_after="year", recruit_after="year", mmb_before="year"
        )
        all_molt = curve.unfished_mmb == "after_all_molt"
        conditions = replace(
            conditions,
            season_shares=[1.0],
            fishing=[{}],
            past_mating=0.0,
            molts={
                sex: replace(molt, probability=1.0) if all_molt else molt
                for sex, molt in conditions.molts.items()
            },
            recruits={
                sex: recruits / len(conditions.recruits) * rates.recruit_sizes(sex, first)
                for sex in conditions.recruits
            },
        )
    numbers = equilibrium(rates.groups, len(rates.sizes), conditions, calendar)
    return history.mature_male_biomass(step_year(numbers, conditions, calendar).mating, first)
