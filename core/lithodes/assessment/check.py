"""What can be found about a stock without fitting it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from lithodes.assessment.sources import AnyStock, as_stock
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.settings import walk
from lithodes.kinds.yearly_inputs import HasYearlyInputs
from lithodes.results import Finding, Result, Table
from lithodes.results.inputs import Input, inputs_table
from lithodes.stocks.inputs import inputs_of
from lithodes.stocks.slips.history import weightiest
from lithodes.stocks.slips.yearly_inputs import beyond_any_stock, unlike_years


@dataclass(frozen=True)
class Checked(Result):
    stock: str
    simulated: bool
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    inputs: tuple[Input, ...] = ()
    """The data that were read. A part's tables are named as in `east/catch`."""

    def tidy(self) -> Iterator[Table]:
        yield inputs_table(self.inputs)


def check(stock: AnyStock) -> Checked:
    """Read a stock, and look for slips in its data and settings. `assess` does this too."""
    read = as_stock(stock)
    settings, parts = read.settings, {name: check(part) for name, part in read.parts.items()}
    of_parts = (one.about(name) for name, part in parts.items() for one in part.findings)
    parts_read = (
        replace(one, table=f"{name}/{one.table}") for name in parts for one in parts[name].inputs
    )
    return Checked(
        stock=settings.title,
        simulated=bool(settings.simulated) or any(one.simulated for one in parts.values()),
        notes=settings.notes,
        inputs=(*inputs_of(read), *parts_read),
        findings=(*settings.demonstration(), *doubts_about_input(read), *of_parts),
    )


def doubts_about_input(stock: Stock[AssessmentModel]) -> list[Finding]:
    """Of the stock itself, and not of its parts."""
    settings = stock.settings
    inputs = settings.yearly_inputs(stock) if isinstance(settings, HasYearlyInputs) else ()
    return [
        *stock.findings,
        *weightiest(settings.doubts_about_data(stock)),
        *weightiest(unlike_years(inputs)),
        *beyond_any_stock(inputs, settings.units.biomass),
        *_doubts_about_options(settings),
    ]


def _doubts_about_options(settings: AssessmentModel) -> Iterator[Finding]:
    for path, node in walk(settings):
        yield from (one.about(path) if path else one for one in node.doubts_about_options())
