"""The options that several commands share, each declared once."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from functools import cache, cached_property, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import lithodes
from lithodes.errors import InputError
from lithodes_services.cli.output import AsJson

if TYPE_CHECKING:
    from lithodes.kinds.model import AssessmentModel, Stock

Command = Callable[..., None]

StockName = Annotated[
    str, typer.Argument(help="A bundled stock, a stock folder or a GMACS folder.")
]
GmacsVersion = Annotated[
    str | None,
    typer.Option(metavar="V", help="Use the mathematics of this older GMACS, such as 2.20.17."),
]
BiomassUnit = Annotated[
    str | None,
    typer.Option(
        metavar="UNIT",
        help="Replace the biomass label in gmacs.dat: t, kt, kg, lb, thousand_lb or million_lb.",
    ),
]
NumbersUnit = Annotated[
    str | None,
    typer.Option(
        metavar="UNIT", help="Replace the numbers label in gmacs.dat: ones, thousands or millions."
    ),
]
ColumnNames = Annotated[
    list[str] | None,
    typer.Option(
        "--column", metavar="OURS=YOURS", help="Your name for a column, as year=survey_year."
    ),
]
NoFit = Annotated[bool, typer.Option("--no-fit", help="Evaluate the model at its start.")]
Search = Annotated[
    str | None,
    typer.Option(
        metavar="none|auto|full",
        help="Descend once, search on if a few paths end apart, or always search. "
        "The default is auto, or none with --start.",
    ),
]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same result.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 4 on a serious finding.")]
Strategy = Annotated[
    str | None, typer.Option(metavar="NAME", help="A harvest strategy, in place of the stock's.")
]
StrategySettings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="A setting of the strategy, as rate=0.1."),
]


@dataclass(frozen=True)
class StockOptions:
    """Which stock, how to read it, and where its fit starts."""

    stock: StockName
    data: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Your own tables, in place of the stock's."),
    ] = None
    start: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Starting values: a gmacs.par, a JSON result or a CSV of name and value.",
        ),
    ] = None
    gmacs_version: GmacsVersion = None
    biomass_unit: BiomassUnit = None
    numbers_unit: NumbersUnit = None
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TABLE.OURS=YOURS", help="Your name for a column, as catch.observed=tonnes."
        ),
    ] = None
    earlier: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE.json",
            help="A past season's saved result or stored run, for the status table and MMB. Repeat "
            "it for each. A stored stock's own runs are the default.",
        ),
    ] = None

    @property
    def how_to_read(self) -> dict[str, Any]:
        names = ("data", "gmacs_version", "biomass_unit", "numbers_unit")
        how = {name: getattr(self, name) for name in names}
        if self.column:
            from lithodes.files.column_names import by_table

            how["columns"] = by_table(column_names(self.column))
        return how

    @cached_property
    def as_read(self) -> "Stock[AssessmentModel]":
        return lithodes.read_stock(self.stock, **self.how_to_read)


@dataclass(frozen=True)
class RunOptions:
    """Where a calculation runs, and what becomes of its result."""

    report: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Also write a page (.html) or a Word chapter (.docx), with its tables and figures "
            "in a folder beside it.",
        ),
    ] = None
    tables: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Also write each tidy table as NAME.csv.")
    ] = None
    strict: Strict = False
    server: Annotated[
        str | None,
        typer.Option(metavar="HOST:PORT", help="Have this service do the work and store the run."),
    ] = None
    confidential_catch: Annotated[
        bool,
        typer.Option(
            "--confidential-catch",
            help="Some catch is from fewer than three vessels. Mask the stored run and the report.",
        ),
    ] = False
    as_json: AsJson = False
    # Typer fills in a parameter of just this type, and shows no option for it.
    context: typer.Context = None  # type: ignore[assignment]


@dataclass(frozen=True)
class BatchOptions:
    """Where many fits run."""

    workers: Annotated[
        int | None,
        typer.Option(metavar="N", help="Local processes. The default is one for each core."),
    ] = None
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use a Dask cluster, as tcp://HOST:8786.")
    ] = None


@cache
def _fields_of(group: type) -> list[inspect.Parameter]:
    return list(inspect.signature(group).parameters.values())


def with_groups(*left_out: str) -> Callable[[Command], Command]:
    """Shows typer the fields of each dataclass among a command's parameters, less those left out.

    A group's arguments stand where it does. Its options follow the command's own.
    """

    def expanded(command: Command) -> Command:
        groups, first, last = dict[str, Any](), [], []
        for own in inspect.signature(command).parameters.values():
            if not (isinstance(own.annotation, type) and is_dataclass(own.annotation)):
                first.append(own)
                continue
            fields = [one for one in _fields_of(own.annotation) if one.name not in left_out]
            groups[own.name] = own.annotation, [one.name for one in fields]
            first += [one for one in fields if one.default is one.empty]
            last += [one for one in fields if one.default is not one.empty]

        @wraps(command)
        def run(**given: Any) -> None:
            gathered = {
                name: group(**{field: given.pop(field) for field in fields})
                for name, (group, fields) in groups.items()
            }
            command(**gathered, **given)

        parameters = [one.replace(kind=one.KEYWORD_ONLY) for one in (*first, *last)]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {one.name: one.annotation for one in parameters}
        return run

    return expanded


def those_given(**options: object) -> dict[str, Any]:
    """The defaults are the settings' own."""
    return {name: value for name, value in options.items() if value is not None}


def column_names(given: list[str] | None) -> dict[str, str]:
    """What `--column` gave, as the `columns` of a function."""
    names: dict[str, str] = {}
    for pair in given or ():
        ours, _, yours = (part.strip() for part in pair.partition("="))
        if not (ours and yours):
            raise InputError(f"write {pair!r} as OURS=YOURS", field="--column")
        if names.setdefault(ours, yours) != yours:
            raise InputError(f"{ours} is given twice", field="--column")
    return names


def plugin_choice(name: str | None, settings: list[str] | None) -> dict[str, Any]:
    """A plugin's name and KEY=VALUE settings, as `stock.toml` would hold them."""
    import tomllib

    options: dict[str, Any] = {"type": name} if name else {}
    for setting in settings or ():
        key, equals, text = setting.partition("=")
        if not equals:
            raise InputError(f"write {setting!r} as KEY=VALUE")
        try:
            options[key.strip()] = tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            # A word needs no quotes, which a shell would take away.
            options[key.strip()] = text.strip()
    return options
