"""The command that was given, as a report records it."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from lithodes.system import shell_word
from lithodes_services.cli.options import RunOptions
from lithodes_services.cli.remote import connected
from lithodes_services.errors import ServiceError
from lithodes_services.report.provenance import Origin, checksum_of

if TYPE_CHECKING:
    from lithodes_services.rpc.v1.runs_pb2 import Run

# They change no number, and some are addresses.
_LEFT_OUT = {"report", "tables", "strict", "server", "as_json", "workers", "scheduler"}


def origin_of(options: RunOptions, stored: str | None) -> Origin:
    """`stored` names the run, if a service did the work."""
    words, checksums = [], {}
    context = options.context
    for option in context.command.params if context else ():
        name = str(option.name)
        source, given = context.get_parameter_source(name), context.params.get(name)
        if name in _LEFT_OUT or not source or source.name != "COMMANDLINE":
            continue
        if isinstance(given, bool):
            words.append((option.opts if given else option.secondary_opts)[0])
            continue
        for one in map(str, given if isinstance(given, list | tuple) else [given]):
            with suppress(OSError, ValueError):
                if (path := Path(one)).is_file():
                    checksums[_short(path)] = checksum_of(path)
                one = _short(path) if path.exists() else one
            words += [option.opts[0], one] if option.param_type_name == "option" else [one]
    command = (
        " ".join(map(shell_word, ["lithodes", str(context.info_name), *words])) if context else ""
    )
    return Origin(command, checksums, _run(options.server, stored))


def _short(path: Path) -> str:
    """A report is passed around, and a whole path tells of its author's machine."""
    return path.name if path.anchor else path.as_posix()


def _run(server: str | None, name: str | None) -> "Run | None":
    if server and name:
        from lithodes_services.rpc.v1.runs_pb2 import GetRunRequest

        with suppress(ServiceError), connected(server) as client:
            run: Run = client.call(client.runs.GetRun, GetRunRequest(name=name))
            return run
    return None
