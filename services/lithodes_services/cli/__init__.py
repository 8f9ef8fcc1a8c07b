"""The `lithodes` command. Each command imports what it needs when it runs, so start-up is quick."""

import sys
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from typing import Annotated

import typer

from lithodes.errors import InputError
from lithodes_services.cli.output import ExitCode
from lithodes_services.cli.process import one_command
from lithodes_services.errors import ServiceError

# A paragraph that starts with \b is not wrapped.
_HELP = """Stock assessment for Alaska's crab fisheries. Start with `lithodes assess aigkc-east`.

\b
Advice:        assess, tac, season, project, closed-loop, smooth, import-gmacs,
               export-gmacs
A new year:    next-year, check, bridge
Check a fit:   review, residuals, reweight, compare, retro, jitter, profile,
               simulate, mcmc
Prepare data:  cpue, spatial-index, clean-cpue, soak-curve, leslie, discards,
               catch-at-size
Extend:        plugins, new-plugin
Service:       serve, demo, runs, repeat, export, backup, restore, new-token,
               try-notify
In season:     store-stock, landings, schedule, reschedule, schedules, fire,
               advice, accept
Confidential:  mask, remove-uploads, audit
"""

_MODULES = (
    "assess",
    "next_year",
    "management",
    "closed_loop",
    "weighting",
    "compare",
    "bridge",
    "refits",
    "mcmc",
    "review",
    "smooth",
    "cpue",
    "spatial_index",
    "discards",
    "plugins",
    "service",
    "demo",
    "runs",
    "in_season",
    "advice",
    "landings",
    "access",
    "admin",
    "notifications",
)


def _commands() -> Iterator[Callable[..., None]]:
    for module in _MODULES:
        yield from import_module(f"{__name__}.commands.{module}").COMMANDS


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"lithodes {version('lithodes')}")
        raise typer.Exit


def _group(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Keeps the command's name on the command line when it is the only one registered."""


def _app(commands: Iterable[Callable[..., None]]) -> typer.Typer:
    app = typer.Typer(
        help=_HELP,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_group)
    for command in commands:
        app.command()(command)
    return app


def __getattr__(name: str) -> typer.Typer:
    """`app` has every command, which `main` seldom needs."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = app = _app(_commands())
    return app


@one_command()
def main() -> None:
    # Typer builds the options of every command before it runs one.
    name = sys.argv[1].replace("-", "_") if sys.argv[1:] else ""
    asked = next((one for one in _commands() if one.__name__ == name), None)
    try:
        # On Windows, Typer would take the stars of a schedule or a formula for file names.
        _app([asked] if asked else _commands())(prog_name="lithodes", windows_expand_args=False)
    except (InputError, ServiceError) as error:
        print(f"lithodes: {error}", file=sys.stderr)
        sys.exit(ExitCode.BAD_INPUT if isinstance(error, InputError) else ExitCode.FAILED)
    except Exception as failure:
        from lithodes.kinds.outside_plugins import plugin_failure

        if not (problem := plugin_failure(failure)):
            raise
        print(f"lithodes: {problem}", file=sys.stderr)
        sys.exit(ExitCode.FAILED)
