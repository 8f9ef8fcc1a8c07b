"""The inputs of the graph: the estimated parameters by name, and the data."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from functools import cache
from typing import Any, TypeVar

import casadi as ca
import numpy as np

from lithodes import maths
from lithodes.engine.changes import BlocksAlone, Changes
from lithodes.engine.operators import shorten_operators
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.parameters import Deviations, Number, Parameter, Varying
from lithodes.kinds.settings import Settings, walk
from lithodes.kinds.starts import Declared, log_or_minus_infinity
from lithodes.maths import Array, Value
from lithodes.spelling import did_you_mean
from lithodes.stocks.settings_tree import parameter_name

MAX_PARAMETERS = 3000
MAX_NUMBERS = 30_000
"""Fixed parameters and fixed deviations too."""
MAX_SHARING = 50
# The mean of centred deviations has no other effect, so any weight holds it at zero.
_WEIGHT_ON_MEAN = 1e4

SettingsT = TypeVar("SettingsT", bound=Settings)
Result = TypeVar("Result")

shorten_operators()


def column(values: Value) -> Value:
    """Numbers or symbols as a symbolic column, which is quickest in later arithmetic."""
    return values if isinstance(values, ca.SX) else ca.SX(ca.DM(np.asarray(values, dtype=float)))


class Tape:
    """Gives each parameter of a stock its symbol, and formulas their values for a year."""

    def __init__(self, stock: Stock[AssessmentModel]) -> None:
        self._stock = stock
        self.declared: list[Declared] = []
        self.priors: dict[str, Value] = {}
        self.centring: list[Value] = []
        """Costs that are zero at any minimum, and keep the Hessian positive definite."""
        self.data: dict[str, Array] = {}
        self.predictions: dict[str, Value] = {}
        """Of each series, as its likelihood met them."""
        self._symbols: list[Value] = []
        self._column = ca.SX(0, 1)
        self._data_symbols: dict[str, Value] = {}
        self._preparations: list[tuple[ca.Function, Sequence[str], Array]] = []
        self._prepared_symbols: list[Value] = []
        self._values: dict[int, Value] = {}
        self._paths: dict[int, str] = {}
        self._numbers: dict[str, Number] = {}
        self._by_period: dict[tuple[int, object], Value] = {}
        self.changes = Changes(stock, self.value, self.deviations)
        for path, node in walk(stock.settings):
            self._paths[id(node)] = path
            if isinstance(node, Number):
                name = parameter_name(path, node)
                self._numbers[name] = node
                self._declare_number(name, node)
            if isinstance(node, Varying):
                self.changes.declare(path, node)
        self._chain_lengths: dict[str, int] = {}
        for name in self._numbers:
            self._chain_length(name, ())

    def _declare(self, declared: Declared) -> Value:
        if len(self.declared) == MAX_NUMBERS:
            problem = f"the limit is {MAX_NUMBERS:,} parameters, counting the fixed ones"
            raise self._stock.fault(declared.name, problem)
        self.declared.append(declared)
        if declared.fixed:
            return declared.start
        if len(self._symbols) == MAX_PARAMETERS:
            raise self._stock.fault(declared.name, f"the limit is {MAX_PARAMETERS:,} parameters")
        self._symbols.append(ca.SX.sym(declared.name))
        return self._symbols[-1]

    def _declare_number(self, name: str, number: Number) -> None:
        if number.start is None or id(number) in self._values:
            return
        start, lower, upper = map(
            log_or_minus_infinity if number.log else float, (number.start, *number.bounds)
        )
        symbol = self._declare(
            Declared(name, start, lower, upper, number.log, number.fixed, number)
        )
        if number.fixed:
            self._values[id(number)] = number.start
            return
        self._values[id(number)] = value = ca.exp(symbol) if number.log else symbol
        if number.prior:
            try:
                self.priors[name] = number.prior.negative_log_density(value, number.bounds)
            except ValueError as failure:
                raise self._stock.fault(f"{name}.prior", str(failure)) from None

    def _chain_length(self, name: str, trail: tuple[str, ...]) -> int:
        """The most steps of `same_as` and `relative_to` that lead on from a parameter."""
        if name in trail:
            raise self._stock.fault(name, "same_as or relative_to goes round in a circle")
        if len(trail) + self._chain_lengths.get(name, 0) > MAX_SHARING:
            problem = f"same_as or relative_to leads through over {MAX_SHARING} parameters"
            raise self._stock.fault(trail[0], problem)
        if name in self._chain_lengths:
            return self._chain_lengths[name]
        length = 0
        for _, part in walk(self._numbers[name]):
            for key in ("same_as", "relative_to"):
                if (other := getattr(part, key, None)) is None:
                    continue
                if other not in self._numbers:
                    problem = f"{key}: no parameter written as a table is named {other!r}"
                    problem += did_you_mean(other, (one for one in self._numbers if one != name))
                    raise self._stock.fault(name, problem)
                length = max(length, 1 + self._chain_length(other, (*trail, name)))
        self._chain_lengths[name] = length
        return length

    @contextmanager
    def working_out(self, setting: str) -> Iterator[None]:
        """Python stops at arithmetic on plain numbers that a symbol or an array would let pass."""
        try:
            yield
        except (ZeroDivisionError, OverflowError):
            problem = "with the fixed numbers given, a formula divides by zero or overflows"
            raise self._stock.fault(setting, problem) from None

    def path(self, node: Settings) -> str:
        return self._paths[id(node)]

    def deviations(
        self,
        settings: Deviations,
        years: Sequence[int],
        labels: Sequence[str],
        floors: Sequence[float] = (),
    ) -> list[Value]:
        """One deviation for each of the years. Those outside the settings' own years are zero.

        Each may fall to its floor, if that is below the lower bound.
        """
        first, last = settings.years or (-math.inf, math.inf)
        values: dict[int, Value] = {}
        for at, (year, label) in enumerate(zip(years, labels, strict=True)):
            if first <= year <= last:
                start, (lower, upper) = settings.start_in(year), settings.bounds
                bounds = min(lower, floors[at]) if floors else lower, upper
                values[at] = self._declare(
                    Declared(label, start, *bounds, False, settings.fixed, settings, len(values))
                )
        if settings.sum_to_zero and values:
            mean = sum(values.values()) / len(values)
            values = {at: value - mean for at, value in values.items()}
            self.centring += [] if settings.fixed else [_WEIGHT_ON_MEAN * mean * mean]
        return [values.get(at, 0.0) for at in range(len(years))]

    def observed(self, name: str, values: Value) -> Value:
        """Data as an input of the graph, so that other data can reuse the graph."""
        self.data[name] = np.atleast_1d(np.asarray(values, dtype=float))
        self._data_symbols[name] = ca.SX.sym("data", *self.data[name].shape)
        return self._data_symbols[name]

    def named(self, name: str) -> Value | None:
        """The value of a parameter that is written as a table, if one has this name."""
        return self.value(self._numbers[name]) if name in self._numbers else None

    def prepared(self, formula: ca.Function, names: Sequence[str]) -> Value:
        """A formula of data alone, such as a multinomial's constant, worked out before the fit."""
        usual = formula(*(self.data[name] for name in names)).full()
        self._preparations.append((formula, names, usual))
        self._prepared_symbols.append(ca.SX.sym("prepared", *formula.size_out(0)))
        return self._prepared_symbols[-1]

    def data_values(self, replacements: Mapping[str, Array] | None = None) -> Array:
        """What `data_symbols` stand for, with some of `data` replaced."""
        data = {**self.data, **(replacements or {})}
        prepared = [
            formula(*(data[name] for name in names)).full()
            if any(name in (replacements or ()) for name in names)
            else usual
            for formula, names, usual in self._preparations
        ]
        return np.concatenate([[], *(one.ravel(order="F") for one in (*data.values(), *prepared))])

    @property
    def symbols(self) -> Value:
        if joined := self._symbols[self._column.numel() :]:
            self._column = ca.vertcat(self._column, *joined)
        return self._column

    @property
    def data_symbols(self) -> Value:
        return ca.veccat(ca.SX(0, 1), *self._data_symbols.values(), *self._prepared_symbols)

    def _period(self, node: Settings, year: int | None) -> object:
        """The same for any two years in which a parameter is sure to have the same value."""
        if isinstance(node, Number) and node.same_as is not None:
            return self._period(self._numbers[node.same_as], year)
        if not isinstance(node, Varying) or year is None or not node.varies:
            return None
        block = self.changes.block(node, year)
        return self.changes.period(node, year), block and self._period(block, year)

    def value(self, estimable: Any, year: int | None = None) -> Value:
        """A number or parameter in a year. Without a year, before any change over time."""
        if not isinstance(estimable, Number):
            return estimable
        if estimable.same_as is not None:
            return self.value(self._numbers[estimable.same_as], year)
        key = (id(estimable), self._period(estimable, year))
        if key not in self._by_period:
            value = self._values[id(estimable)]
            if estimable.relative_to is not None:
                value = self.value(self._numbers[estimable.relative_to]) * maths.exp(value)
            if isinstance(estimable, Varying) and year is not None:
                value = self.changes.applied(estimable, value, year)
            self._by_period[key] = value
        return self._by_period[key]

    def with_blocks_alone(self) -> "Tape":
        """The same parameters, whose values now have no trends, links or yearly deviations."""
        other = copy(self)
        other._by_period, other.changes = {}, BlocksAlone(self._stock, other.value, self.deviations)
        return other

    def resolved(self, node: SettingsT, year: int | None = None) -> SettingsT:
        """A copy of some settings with that year's value in place of each parameter."""

        def resolve(child: Any) -> Any:
            if isinstance(child, Number):
                if year is None and isinstance(child, Parameter) and child.varies:
                    raise self._stock.fault(
                        self.path(child), "cannot change by blocks of years, or over time"
                    )
                return self.value(child, year)
            if isinstance(child, Settings):
                return self.resolved(child, year)
            if isinstance(child, dict):
                return {key: resolve(item) for key, item in child.items()}
            return tuple(map(resolve, child)) if isinstance(child, tuple) else child

        return node.model_copy(update=resolve(node.__dict__))

    def periods(self, node: object) -> Callable[[int], object]:
        """Gives two years the same key if every parameter in some settings is the same in both."""
        varying = [
            child
            for _, child in walk(node)
            if isinstance(child, Varying) and (child.varies or getattr(child, "same_as", None))
        ]
        return lambda year: tuple(self._period(child, year) for child in varying)

    def by_year(
        self, node: SettingsT, formula: Callable[[SettingsT], Result]
    ) -> Callable[[int], Result]:
        """A formula for any year, recorded once for each period in which its parameters hold."""
        period_of = self.periods(node)
        results: dict[object, Result] = {}

        @cache
        def in_year(year: int) -> Result:
            period = period_of(year)
            if period not in results:
                with self.working_out(self.path(node)):
                    results[period] = formula(self.resolved(node, year))
            return results[period]

        return in_year


def distinct(values: Iterable[Result]) -> list[Result]:
    """Each object once. Symbols cannot be compared by value."""
    return list({id(value): value for value in values}.values())
