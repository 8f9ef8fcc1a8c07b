"""Runs any calculation's command: its work, progress, printing, files and exit code."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

import typer

import lithodes
from lithodes.errors import InputError
from lithodes_services.addresses import is_stored
from lithodes_services.calculations import BY_FUNCTION, RECORDS, SEARCH, STEPS, fit_in, serious_in
from lithodes_services.cli.options import RunOptions, StockOptions
from lithodes_services.cli.output import (
    ExitCode,
    echo_serious,
    print_json,
    progress_bar,
    working,
)
from lithodes_services.cli.remote import connected
from lithodes_services.cli.table_folder import check_table_folder, write_tables
from lithodes_services.report.destination import folders_of, require_writable

if TYPE_CHECKING:
    from lithodes.kinds.model import AssessmentModel, Stock
    from lithodes.results import Result
    from lithodes.results.earlier import Earlier
    from lithodes_services.report.writing import Report
    from lithodes_services.rpc.client import Client

Show = Callable[[Any], None]
Read = TypeVar("Read")


def run(function: str, show: Show, options: RunOptions, /, *given: Any, **keywords: Any) -> None:
    """The whole of a usual command. One with steps of its own uses a `Runner`."""
    runner = Runner(options, *given, *keywords.values())
    runner.finish(runner.calculate(function, *given, **keywords), show)


class Runner:
    """Checks where the files will go at once, so that a bad path does not waste a fit."""

    def __init__(self, options: RunOptions, *inputs: object) -> None:
        """Of the `inputs`, the stocks and the paths are never written to."""
        self.options = options
        self._stocks = [one for one in inputs if isinstance(one, StockOptions)]
        self._paths = [one for one in inputs if isinstance(one, Path)]
        self._is_to_fit = True
        self._search: str | None = None
        self._stored: list[str] = []
        self.has_failed = False
        if options.report:
            require_writable(options.report, self.inputs)
        if options.tables:
            check_table_folder(options.tables, self.inputs)
        self._named: list[Earlier] = []
        if self._stocks and (given := self._stocks[0].earlier):
            from lithodes_services.cli.earlier import named

            if not (options.report or options.tables):
                raise InputError("this is shown only by --report and --tables", field="--earlier")
            self._named = named(given, options.server)

    @cached_property
    def inputs(self) -> list[Path]:
        paths: list[Path | None] = [*self._paths]
        for one in self._stocks:
            read = self._read(one)
            paths += [Path(one.stock), one.data, one.start, *(folders_of(read) if read else ())]
        return [path for path in paths if path and path.exists()]

    def _read(self, stock: StockOptions) -> "Stock[AssessmentModel] | None":
        return if_here(self.options, lambda: stock.as_read)

    def calculate(self, function: str, /, *given: Any, **keywords: Any) -> Any:
        """The function is named and not passed, so that a client never imports the engine."""
        traits, server = BY_FUNCTION[function].traits, self.options.server
        self._is_to_fit, self._search = keywords.get("fit", True), keywords.get("search")
        if isinstance(given[0], StockOptions) and given[0].start:
            keywords["start"] = given[0].start
        arguments = [self._taken(one) if isinstance(one, StockOptions) else one for one in given]
        keywords |= {k: self._taken(v) for k, v in keywords.items() if isinstance(v, StockOptions)}
        has_steps = bool(traits & (STEPS | SEARCH))
        activity = "Estimating" if RECORDS in traits else "Fitting"
        with (
            progress_bar(activity) if has_steps else working(activity) as progress,
            connected(server, self._stored.append) if server else nullcontext(lithodes) as home,
        ):
            keywords |= {"progress": progress} if has_steps else {}
            if server and self.options.confidential_catch:
                home = cast("Client", home).marked()
            return getattr(home, function)(*arguments, **keywords)

    def _taken(self, stock: StockOptions) -> object:
        if not self.options.server:
            return stock.as_read
        from lithodes_services.rpc.sending import stock_source

        return stock_source(stock.stock, **stock.how_to_read)

    def finish(
        self,
        result: Any,
        show: Show,
        *,
        printed: Any = None,
        left_out: Sequence[str] = (),
        **for_report: Any,
    ) -> None:
        """`printed` is the result less what would swamp the JSON, which has no `left_out`."""
        try:
            self._print(printed or result, show, left_out)
        finally:
            # A pipe that closes early, as `| head` does, must not leave the last run's files.
            self.write(result, **for_report)
        self.exit(has_converged(result, self._is_to_fit), bool(serious_in(result)))

    def _print(self, result: Any, show: Show, left_out: Sequence[str]) -> None:
        if not self.options.as_json:
            show(result)
            return
        fields = asdict(result, dict_factory=_in_order)
        print_json({name: one for name, one in fields.items() if name not in left_out})
        echo_serious(serious_in(result))

    def write(self, result: "Result", **for_report: Any) -> None:
        """The result is out by now, so a failure here loses only the files."""
        with suppress(OSError):
            sys.stdout.flush()
        earlier, tabled = self._earlier(result), result
        if earlier and isinstance(result, lithodes.Assessment):
            from lithodes.assessment.status.earlier import with_earlier

            tabled = with_earlier(result, earlier)
            for finding in tabled.findings[len(result.findings) :]:
                print(f"Warning: {finding}", file=sys.stderr)
        if folder := self.options.tables:
            with self._writing("tables"):
                write_tables(folder, tabled)
        if page := self.options.report:
            with self._writing("report"):
                self._report(page, result, for_report | ({"earlier": earlier} if earlier else {}))

    def _earlier(self, result: "Result") -> "list[Earlier]":
        options, fit = self.options, getattr(result, "rests_on", None) or fit_in(result)
        is_wanted = options.report or (options.tables and fit is result)
        if self._named or not (is_wanted and options.server and self._stocks and self._stored):
            return self._named
        from lithodes_services.cli.earlier import of_stored_stock

        if not (is_stored(self._stocks[0].stock) and (advice := getattr(fit, "advice", None))):
            return []
        return of_stored_stock(self._stored[0], advice.year, options.server)

    @contextmanager
    def _writing(self, what: str) -> Iterator[None]:
        try:
            with working(f"Writing the {what}"):
                yield
        except InputError as failure:
            print(f"lithodes: the result stands, but has no {what}: {failure}", file=sys.stderr)
            self.has_failed = True

    def _report(self, page: Path, result: "Result", given: dict[str, Any]) -> None:
        from lithodes_services.cli.origin import origin_of
        from lithodes_services.report import write_report

        results, usual = [result], dict[str, Any]()
        if self._stocks:
            stock = self._stocks[0]
            usual = {"stock": self._read(stock), "unit_confirmed": bool(stock.biomass_unit)}
            if not isinstance(fit_in(result), lithodes.Assessment):
                # A service of 0.1.0 sends a TAC or a projection without its assessment.
                how = {"fit": self._is_to_fit, "search": self._search}
                base = getattr(result, "rests_on", None) or self.calculate("assess", stock, **how)
                results.insert(0, base)
        elif self._paths:
            usual = {"table": self._paths[0]}
        origin = origin_of(self.options, next(iter(self._stored), None))
        given = usual | given | {"origin": origin}
        if (written := self._served_report(page, given)) is None:
            if self.options.confidential_catch or origin.is_marked:
                from lithodes_services.report.confidential import years_of_marked

                given["confidential_years"] = years_of_marked(given.get("stock"))
            written = write_report(page, *results, **given)
        for problem in written.problems:
            print(f"Warning: in the report, {problem}", file=sys.stderr)
        print(f"Wrote {written.page} and {written.files[0].parent}", file=sys.stderr)

    def _served_report(self, page: Path, how: dict[str, Any]) -> "Report | None":
        """The server's, if it has a stock that cannot be read here."""
        stocks = how.get("stock", [])
        if not self.options.server or all(stocks if isinstance(stocks, list) else [stocks]):
            return None
        from lithodes_services.cli.served_report import served_report

        server, run = self.options.server, self._stored[0]
        return served_report(
            page, server, run, how["unit_confirmed"], how["origin"], how.get("earlier", ())
        )

    def exit(self, converged: bool, is_serious: bool) -> None:
        if self.has_failed:
            raise typer.Exit(ExitCode.FAILED)
        if not converged:
            raise typer.Exit(ExitCode.NOT_CONVERGED)
        if is_serious and self.options.strict:
            raise typer.Exit(ExitCode.SERIOUS_FINDING)


def if_here(options: RunOptions, read: Callable[[], Read]) -> Read | None:
    """None for a stock that only the server can read. If it cannot either, it will say so."""
    try:
        return read()
    except InputError:
        if not options.server:
            raise
        return None


def has_converged(result: Any, was_to_fit: bool) -> bool:
    """Of a result or its message. A model that was only evaluated has not failed to."""
    fit = fit_in(result)
    return getattr(fit, "converged", True) or not getattr(fit, "fitted", was_to_fit)


def _in_order(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """As in the RPC's messages, findings follow their sentences."""
    fields = dict(pairs)
    names = [name for name in fields if name != "findings"]
    if "findings" in fields:
        names.insert(names.index("warnings") + 1, "findings")
    return {name: fields[name] for name in names}
