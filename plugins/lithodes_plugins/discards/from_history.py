"""Discards in years without observers, from the years that had them. All are worked in pounds."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, fields

import numpy as np

from lithodes import Finding, InputError
from lithodes.kinds import Years, each_year
from lithodes.kinds.discards import (
    Amount,
    DiscardEstimator,
    DiscardHistory,
    DiscardPredictor,
    Landings,
    Prediction,
    Rates,
    Working,
    ratio,
)

_LEAST_YEARS_FOR_A_LINE = 3


def _mean(values: Iterable[Amount]) -> float:
    """Of the years that have a value. Those that have none get their own warning."""
    finite = [float(value) for value in values if math.isfinite(value)]
    return sum(finite) / len(finite) if finite else math.nan


@dataclass(frozen=True)
class _Pounds:
    past: Sequence[tuple[Rates, Landings]]
    unobserved: Mapping[int, Landings]
    estimators: Sequence[DiscardEstimator]


class _FromHistory(DiscardPredictor):
    years: Years | None = None
    """The observed years to learn from. The default is all."""

    def predict(
        self, history: DiscardHistory, estimators: Sequence[DiscardEstimator]
    ) -> Iterator[Prediction | Working | Finding]:
        years = [one for one in history.rates if not self.years or one in each_year(self.years)]
        if not years:
            raise InputError("none of these years had observers", field=f"{self.name}.years")
        if in_pounds := [one for one in estimators if one.basis == "lb"]:
            past = [(history.rates[year]["lb"], history.landings[year]["lb"]) for year in years]
            unobserved = {year: history.landings[year]["lb"] for year in history.unobserved}
            yield from self._predict(_Pounds(past, unobserved, in_pounds))
        else:
            message = (
                "Years without observers are predicted in pounds: add a method such as LNR.lb."
            )
            yield Finding("no_method_in_pounds", "doubt", message)

    def _predict(self, pounds: _Pounds) -> Iterator[Prediction | Working | Finding]:
        raise NotImplementedError


class Average(_FromHistory):
    """Each method's formula, at the unweighted means of the observed years' rates."""

    name = "average"

    def _predict(self, pounds: _Pounds) -> Iterator[Prediction | Working]:
        means = {
            field.name: _mean(getattr(rates, field.name) for rates, _ in pounds.past)
            for field in fields(Rates)
        }
        yield from (Working(name, mean) for name, mean in means.items())
        for year, landings in pounds.unobserved.items():
            for one in pounds.estimators:
                yield Prediction(year, str(one.name), float(one.discards(Rates(**means), landings)))


class AveragePounds(_FromHistory):
    """Each method's mean pounds discarded per pound retained, times the year's retained pounds."""

    name = "average_lb"

    def _predict(self, pounds: _Pounds) -> Iterator[Prediction | Working | Finding]:
        for one in pounds.estimators:
            shares = [ratio(one.discards(*year), year[1].retained) for year in pounds.past]
            if any(share < 0 for share in shares):
                message = f"{one.name} ({self.name}) averages in a negative estimate."
                yield Finding("negative_discards_averaged", "doubt", message)
            yield Working(f"{one.name}_per_retained_lb", share := _mean(shares))
            for year, landings in pounds.unobserved.items():
                yield Prediction(year, str(one.name), share * landings.retained)


@dataclass(frozen=True)
class _Line:
    intercept: float = math.nan
    slope: float = math.nan
    r2: float = math.nan

    @classmethod
    def through(cls, xs: Sequence[float], ys: Sequence[Amount]) -> "_Line":
        points = np.column_stack([np.array(xs), np.array(ys)])
        x, y = points[np.isfinite(points).all(axis=1)].T
        if len(x) < _LEAST_YEARS_FOR_A_LINE or np.ptp(x) <= 1e-12 * x.max():
            return cls()
        (xx, xy), (_, yy) = np.cov(x, y).tolist()
        return cls(float(y.mean() - x.mean() * xy / xx), xy / xx, float(ratio(xy**2, xx * yy)))


class Regression(_FromHistory):
    """Each method's formula, at rates predicted by lines from the fleet's retained CPUE."""

    name = "regression"

    def _predict(self, pounds: _Pounds) -> Iterator[Prediction | Working | Finding]:
        fleet = [landings.cpue_r for _, landings in pounds.past]
        lines = {
            name: _Line.through(fleet, [getattr(rates, name) for rates, _ in pounds.past])
            for name in ("cpue_d", "cpue_t", "r_d")
        }
        lines["cpue_rs"] = _Line.through(fleet, [one.cpue_rs for _, one in pounds.past])
        if math.isnan(lines["cpue_d"].slope):
            message = (
                f"The regression needs {_LEAST_YEARS_FOR_A_LINE} observed years of unlike CPUE."
            )
            yield Finding("too_few_observed_years", "doubt", message, "observer")
            return
        for name, line in lines.items():
            yield from (Working(f"{name}_{part}", value) for part, value in asdict(line).items())
        for year, landings in pounds.unobserved.items():
            cpue = landings.cpue_r
            if not min(fleet) <= cpue <= max(fleet):
                message = (
                    f"The regression extrapolates in {year}: retained CPUE is {cpue:.4g} lb, and "
                    f"was {min(fleet):.4g} to {max(fleet):.4g} in the observed years."
                )
                yield Finding("discards_extrapolated", "doubt", message, year=year)
            at = {name: line.intercept + line.slope * cpue for name, line in lines.items()}
            # The source found no relation for r_d, and so gives no estimate by the ratio method.
            rates = Rates.of(at["cpue_d"], at["cpue_t"], at["cpue_rs"], r_d=math.nan)
            values = at | asdict(rates) | {"cpue_r": cpue}
            yield from (Working(name, float(value), year) for name, value in values.items())
            for one in pounds.estimators:
                if one.name != "Ratio.lb":
                    yield Prediction(year, str(one.name), float(one.discards(rates, landings)))
