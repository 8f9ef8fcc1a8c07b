"""The `lithodes` command. Each command imports what it needs when it runs, so start-up is quick."""

import gc
import os
import sys

import typer

from lithodes.errors import InputError
from lithodes_services.cli import (
    access_options,
    assess,
    cpue,
    discards,
    management,
    plugins,
    service,
    smooth,
)
from lithodes_services.cli.output import ExitCode
from lithodes_services.errors import ServiceError

app = typer.Typer(
    help="Stock assessment for Alaska's crab fisheries.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for module in (assess, management, smooth, cpue, discards, plugins, service, access_options):
    for command in module.COMMANDS:
        app.command()(command)


def main() -> None:
    # The matrices are small: more threads would only cost time, and vary the last digits.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Most objects are made once at start-up and live to the end, so frequent sweeps find nothing.
    gc.set_threshold(200_000)
    try:
        app(prog_name="lithodes")
    except (InputError, ServiceError) as error:
        print(f"lithodes: {error}", file=sys.stderr)
        sys.exit(ExitCode.BAD_INPUT if isinstance(error, InputError) else ExitCode.FAILED)
    finally:
        # Nor is there any use in sweeping them on the way out.
        gc.freeze()
