"""A worker's part: it assesses a stock again with one replicate's data, and sets the catch."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import cast

from lithodes.advice.ofl import AdviceModel
from lithodes.assessment.combined.model import CombinedModel
from lithodes.assessment.length_based import FittedStock
from lithodes.engine.model import Model
from lithodes.engine.reuse import observing, shape_of
from lithodes.errors import InputError, NoAdviceError
from lithodes.fitting.compiled import Compiled
from lithodes.fitting.fit import GRADIENT_TOLERANCE, examine, unexamined
from lithodes.fitting.optimizer import Point, minimize
from lithodes.kinds.model import Assessed, AssessmentModel, Stock
from lithodes.kinds.starts import Starts
from lithodes.management.closed_loop.decisions import Decision, decide
from lithodes.management.next_year.estimates import carried_starts
from lithodes.management.projection.areas import Names
from lithodes.management.projection.settings import ProjectionSettings
from lithodes.maths import Array
from lithodes.results import Assessment, YearEstimate
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import Observation
from lithodes.stocks.next_year.in_memory import a_year_on


@dataclass(frozen=True)
class Task:
    years_added: int
    rows: Mapping[Names, Sequence[Observation]]
    """Of all those years."""
    starts: Mapping[Names, Starts]
    policy: ProjectionSettings


@dataclass(frozen=True)
class Refitted:
    starts: dict[Names, Starts]
    """For the year after."""
    decisions: dict[Names, Decision] | None
    failure: str = ""


class _Failed(Exception):
    """A refit gave no advice that could be used."""


class AreaFitter:
    """Keeps the latest graph, which serves every replicate whose data have its shape."""

    def __init__(self, stock: LengthBasedStock) -> None:
        self._opened: list[tuple[LengthBasedStock, dict[str, str]]] = [(stock, {})]
        self._shape: Hashable = None

    def opened(self, years_added: int) -> tuple[LengthBasedStock, dict[str, str]]:
        """With no new observations; and the parameters that the last of those years renamed."""
        base = self._opened[0][0].settings.advice
        assert base
        while len(self._opened) <= years_added:
            stock, renamed = a_year_on(self._opened[-1][0])
            assert stock.settings.advice
            # A year in which the fishery was closed would leave F_MSY with no fleet.
            kept = {"equilibrium_fleets_year": base.equilibrium_fleets_year}
            advice = stock.settings.advice.model_copy(update=kept)
            settings = stock.settings.model_copy(update={"advice": advice})
            self._opened.append((replace(stock, settings=settings), renamed))
        return self._opened[years_added]

    def model(self, years_added: int, rows: Sequence[Observation]) -> Model:
        stock = self.opened(years_added)[0]
        tables = {
            name: (*own, *(row for row in rows if row.table == name))
            for name, own in stock.tables.items()
        }
        stock = replace(stock, tables=tables)
        if (shape := (years_added, shape_of(stock))) != self._shape:
            self._shape = None
            self._model = model = Model(stock)
            assert stock.settings.advice
            self._adviser = AdviceModel(model.history, stock.settings.advice)
            last_mmb = model.history.mmb(stock.settings.years[-1])
            self._last_mmb = Compiled([model.tape.symbols], last_mmb)
            self._shape = shape
        return observing(self._model, stock)

    def next_starts(self, model: Model, x: Array, years_added: int) -> Starts:
        renamed, year = self.opened(years_added + 1)[1], model.stock.settings.years[-1] + 1
        return carried_starts(model.space, x, renamed, year)

    def assessed(self, model: Model, point: Point) -> Assessed:
        """Of the latest model, with no more of a result than a TAC asks for."""
        settings, space = model.stock.settings, model.space
        assert settings.advice
        needs_errors = settings.advice.abc.abc(1.0, None) is None
        fit = examine(model.objective, point, space) if needs_errors else unexamined(point, space)
        advice = self._adviser.advise(fit).advice
        if advice.abc is None:
            raise _Failed("the ABC needs a standard error of the OFL, and there is none")
        result = Assessment(
            stock=settings.title,
            simulated=True,
            biomass_unit=settings.units.biomass,
            numbers_unit=settings.units.numbers,
            fitted=True,
            converged=fit.converged,
            max_gradient=fit.max_gradient,
            objective=point.value,
            advice=advice,
            mmb=(YearEstimate(settings.years[-1], float(self._last_mmb(point.x)[0]), None),),
        )
        return Assessed(model.stock, result, FittedStock(model, fit, result))


def _minimum(model: Model, start: Array) -> Point | None:
    """From last year's estimates or, failing that, from the stock's own starts."""
    lower, upper = model.space.lower, model.space.upper
    for x in (start, model.space.start):
        if (point := Point(x, *model.objective(x))).is_finite:
            point = minimize(model.objective, point, lower, upper)
            if point.max_gradient(lower, upper) < GRADIENT_TOLERANCE:
                return point
    return None


class Refitter:
    def __init__(self, stock: Stock[AssessmentModel]) -> None:
        self._stock = stock
        self._fitters: dict[Names, AreaFitter] = {}

    def __call__(self, task: Task) -> Refitted:
        starts = dict(task.starts)
        try:
            return Refitted(
                starts, decide(self._assessed(self._stock, (), task, starts), task.policy)
            )
        except (_Failed, NoAdviceError) as failure:
            return Refitted(starts, None, str(failure))
        except InputError as fault:
            return Refitted(starts, None, fault.problem)

    def _assessed(
        self, stock: Stock[AssessmentModel], names: Names, task: Task, starts: dict[Names, Starts]
    ) -> Assessed:
        if stock.parts:
            parts = {
                name: self._assessed(part, (*names, name), task, starts)
                for name, part in stock.parts.items()
            }
            whole = replace(stock, parts={name: one.stock for name, one in parts.items()})
            return cast(CombinedModel, stock.settings).joined(whole, parts)  # type: ignore[arg-type]
        if names not in self._fitters:
            self._fitters[names] = AreaFitter(cast(LengthBasedStock, stock))
        fitter = self._fitters[names]
        model = fitter.model(task.years_added, task.rows[names])
        start = model.space.start_from(starts[names])[0] if model.space.names else model.space.start
        point = _minimum(model, start)
        starts[names] = fitter.next_starts(model, point.x if point else start, task.years_added)
        if point is None:
            raise _Failed(f"the fit{''.join(f' of {one}' for one in names[::-1])} did not converge")
        return fitter.assessed(model, point)
