"""The command that lists what is installed."""

from dataclasses import asdict

from lithodes_services.cli.output import AsJson, print_json, print_table


def plugins(as_json: AsJson = False) -> None:
    """List the installed methods and stocks, and where each comes from."""
    from lithodes.registry import installed

    registry = installed()
    if as_json:
        print_json(
            {"plugins": [asdict(one) for one in registry.listing()], "problems": registry.problems}
        )
        return
    rows = [(one.kind, one.name, one.source, one.summary) for one in registry.listing()]
    print_table(("Kind", "Name", "From", "What it is"), rows)
    for problem in registry.problems:
        print(f"Warning: {problem}")


COMMANDS = (plugins,)
