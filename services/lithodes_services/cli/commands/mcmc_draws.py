"""The --save-draws option. Its path is checked before the sampling, which takes minutes."""

import sys
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lithodes.errors import InputError, Place

if TYPE_CHECKING:
    from lithodes.diagnostics.posterior.results import Posterior

DrawsFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE.csv", help="Write every draw of the parameters and the advice."),
]


def check_draws_file(path: Path, inputs: Iterable[Path]) -> None:
    def fault(problem: str) -> InputError:
        return InputError(problem, Place(str(path)), "--save-draws")

    try:
        if path.suffix.lower() != ".csv" or path.is_dir():
            raise fault("give a file name that ends in .csv")
        for one in inputs:
            if path.resolve().is_relative_to(one.resolve()):
                raise fault(f"would write into the input {one}, which is never written to")
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as failure:
        raise fault(f"cannot be written: {failure.strerror}") from None


def write_draws(path: Path, posterior: "Posterior") -> bool:
    """Whether it could. An earlier file stays until all of the new one is on disk."""
    from lithodes.diagnostics.posterior.draws_file import draws_csv

    if not posterior.draws:
        print(f"lithodes: no chain finished, so {path} was not written", file=sys.stderr)
        return False
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".draws-") as staging:
            Path(staging, "draws").write_text(draws_csv(posterior), encoding="utf-8")
            Path(staging, "draws").replace(path)
    except OSError as failure:
        print(f"lithodes: {path} cannot be written: {failure.strerror}", file=sys.stderr)
        return False
    print(f"Wrote {path}", file=sys.stderr)
    return True


def without_draws(posterior: "Posterior") -> "Posterior":
    """The parameters' draws go to their file, and would swamp the JSON."""
    parameters = tuple(replace(one, draws=()) for one in posterior.parameters)
    return replace(posterior, parameters=parameters)
