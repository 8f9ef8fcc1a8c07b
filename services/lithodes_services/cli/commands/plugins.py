"""The commands that list the installed plugins, and start a new one."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from lithodes.system import shell_word
from lithodes_services.cli.output import AsJson, print_json
from lithodes_services.cli.remote import connected


def plugins(
    name: Annotated[
        str | None,
        typer.Argument(help="A type or a stock to describe, such as logistic; or a kind to list."),
    ] = None,
    as_json: AsJson = False,
    server: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="List this service's instead.")
    ] = None,
) -> None:
    """List the installed methods and stocks, or show the meaning and options of one."""
    from lithodes_services.cli.views.plugins import show_plugins

    found = _on_server(server, name or "") if server else _here(name or "")
    (print_json if as_json else show_plugins)(found)


def _here(name: str) -> dict[str, Any]:
    from lithodes.kinds.descriptions import look_up
    from lithodes.kinds.registry import installed

    found = look_up(installed(), name)
    return {"plugins": [asdict(one) for one in found], "problems": installed().problems}


def _on_server(server: str, name: str) -> dict[str, Any]:
    from lithodes_services.rpc.messages import to_json
    from lithodes_services.rpc.v1.service_pb2 import ListPluginsRequest

    with connected(server) as client:
        return to_json(client.call(client.assessments.ListPlugins, ListPluginsRequest(name=name)))


def new_plugin(
    name: Annotated[
        Path, typer.Argument(help="The package's name, such as crab-tools, or a path ending in it.")
    ],
    as_json: AsJson = False,
) -> None:
    """Write a plugin package with a stock, a curve, a control rule and their tests."""
    from lithodes_services.new_plugin import write_plugin

    names = write_plugin(name)
    if as_json:
        print_json({"folder": str(name), **names})
        return
    print(f"Wrote {names['package']}. Its stock is simulated. To try it:\n")
    print(f"  cd {shell_word(str(name))}")
    print('  pip install --editable ".[test]"')
    print("  pytest")
    print(f"  lithodes assess {names['stock']}")


COMMANDS = (plugins, new_plugin)
