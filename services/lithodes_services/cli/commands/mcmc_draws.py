"""The --save-draws option. Its path is checked before the sampling, which takes minutes."""

import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lithodes.errors import InputError, Place
from lithodes.files.staging import lies_within, replace_files, try_writing_in
from lithodes_services.output_files import as_fault_of

if TYPE_CHECKING:
    from lithodes.diagnostics.posterior.results import Posterior

DrawsFile = Annotated[
    Path | None,
    typer.Option(metavar="FILE.csv", help="Write every draw of the parameters and the advice."),
]


def check_draws_file(path: Path, inputs: Iterable[Path]) -> None:
    def fault(problem: str) -> InputError:
        return InputError(problem, Place(str(path)), "--save-draws")

    with as_fault_of(path, "--save-draws"):
        if path.suffix.lower() != ".csv" or path.is_dir():
            raise fault("give a file name that ends in .csv")
        for one in inputs:
            if lies_within(path, one):
                raise fault(f"would write into the input {one}, which is never written to")
        try_writing_in(path.parent)


def write_draws(path: Path, posterior: "Posterior") -> bool:
    """Whether it could. An earlier file stays until all of the new one is on disk."""
    from lithodes.diagnostics.posterior.draws_file import draws_csv

    if not posterior.draws:
        print(f"lithodes: no chain finished, so {path} was not written", file=sys.stderr)
        return False
    try:
        replace_files((), {path: draws_csv(posterior).encode()})
    except OSError as failure:
        print(f"lithodes: {path} cannot be written: {failure.strerror}", file=sys.stderr)
        return False
    print(f"Wrote {path}", file=sys.stderr)
    return True


def without_draws(posterior: "Posterior") -> "Posterior":
    """The parameters' draws go to their file, and would swamp the JSON."""
    parameters = tuple(replace(one, draws=()) for one in posterior.parameters)
    return replace(posterior, parameters=parameters)
