"""The commands that list the installed plugins, and start a new one."""

import shlex
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from lithodes_services.cli.output import AsJson, print_json, print_table
from lithodes_services.cli.remote import connected


def plugins(
    as_json: AsJson = False,
    server: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="List this service's instead.")
    ] = None,
) -> None:
    """List the installed methods and stocks, and where each comes from."""
    found = _on_server(server) if server else _here()
    if as_json:
        print_json(found)
        return
    rows = [(one["kind"], one["name"], one["source"], one["summary"]) for one in found["plugins"]]
    print_table(("Kind", "Name", "From", "What it is"), rows)
    for problem in found["problems"]:
        print(f"Warning: {problem}")


def _here() -> dict[str, Any]:
    from lithodes.kinds.registry import installed

    registry = installed()
    return {"plugins": [asdict(one) for one in registry.listing()], "problems": registry.problems}


def _on_server(server: str) -> dict[str, Any]:
    from lithodes_services.rpc.messages import to_json
    from lithodes_services.rpc.v1.service_pb2 import ListPluginsRequest

    with connected(server) as client:
        return to_json(client.call(client.assessments.ListPlugins, ListPluginsRequest()))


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
    print(f"  cd {shlex.quote(str(name))}")
    print('  pip install --editable ".[test]"')
    print("  pytest")
    print(f"  lithodes assess {names['stock']}")


COMMANDS = (plugins, new_plugin)
