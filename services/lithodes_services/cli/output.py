"""What every command shares: its exit codes, JSON, tables and progress."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lithodes.fitting.progress import Progress, quietly

if TYPE_CHECKING:
    from rich.console import Console

    from lithodes.results import Finding

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


class ExitCode(IntEnum):
    FAILED = 1
    BAD_INPUT = 2
    NOT_CONVERGED = 3
    SERIOUS_FINDING = 4


def print_json(fields: dict[str, Any]) -> None:
    print(json.dumps(fields, allow_nan=False))


def echo_serious(findings: Iterable["Finding"]) -> None:
    """JSON usually goes to a file, and these must not wait there to be noticed."""
    for message in dict.fromkeys(one.message for one in findings if one.is_serious):
        print(f"lithodes: {message}", file=sys.stderr)


def console(stderr: bool = False) -> "Console":
    from rich.console import Console

    # Names come from users' files and must not be read as markup. A pipe has no width to fit.
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else 200
    return Console(markup=False, highlight=False, emoji=False, stderr=stderr, width=width)


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], numeric: Sequence[int] = ()
) -> None:
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for position, header in enumerate(headers):
        table.add_column(
            header, justify="right" if position in numeric else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*row)
    console().print(table, "")


@contextmanager
def working(activity: str) -> Iterator[None]:
    """A spinner, for a person at a terminal."""
    if sys.stderr.isatty():
        with console(stderr=True).status(activity):
            yield
    else:
        yield


@contextmanager
def progress_bar(activity: str = "Fitting") -> Iterator[Progress]:
    """A bar for a person at a terminal. It shows the activity until a stage is reported."""
    if not sys.stderr.isatty():
        yield quietly
        return
    from rich import progress as bars

    with bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeRemainingColumn(),
        console=console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task(activity, total=None)

        def report(stage: str, done: int, total: int) -> None:
            if stage != bar.tasks[0].description or done < bar.tasks[0].completed:
                bar.reset(task, description=stage)
            bar.update(task, completed=done, total=total)

        yield report
