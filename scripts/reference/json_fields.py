"""docs/reference/json.md and rpc.md. Each message stands once, on the first page that needs it."""

from collections.abc import Iterable, Sequence

from scripts.reference.markdown import blocks, table, text
from scripts.reference.messages import Service, services
from scripts.reference.printed import CALCULATED, OTHERS, Printed, objects

_JSON = """
# JSON fields

With `--json`, a command prints one object and nothing else. Find the command below, and follow its
link to that object's fields. A result in Python, `details()` in R and the [service](rpc.md) use the
same names. For a spreadsheet or a figure, the [result tables](result-tables.md) are easier.

- A field that is said to be absent is `null`. Later versions may add fields, and keep these.
- A field that is "in biomass_unit" is in the unit which that field of the result names.
- A chance or a share is from 0 to 1, and a time is written as `2025-01-31T06:00:00Z`, or with its
  zone's offset.
- From a server, a reader does not get the fields that are for "writers only", and
  [confidential](../how-to/confidentiality.md) numbers are `null`.
- Of the fields that are "one choice of" something, only the one that is set is printed. A file's
  bytes are never printed.
"""
_RPC = """
# Service methods

These are the methods of the [gRPC service](../how-to/service.md), in the package `lithodes.v1`, for
someone who writes a client. Its results have the fields that `--json` prints, so they stand on
[that page](json.md). A field that may be null is `optional` in the proto files, and a list is
`repeated`.
"""
_OF_REQUESTS = "Calculation"
"""A run holds its request, whose many messages belong with the service."""


class _Pages:
    def __init__(self) -> None:
        self._objects = objects()
        printed = (one.message for one in (*CALCULATED, *OTHERS))
        self.in_json = self._reached(printed, [_OF_REQUESTS])
        methods = [one for service in services().values() for one in service.methods]
        sent = (name for one in methods for name in (one.request, one.reply))
        self.in_rpc = self._reached([*sent, _OF_REQUESTS], self.in_json)

    def _reached(self, names: Iterable[str], elsewhere: Sequence[str]) -> list[str]:
        """Each is followed by those that it holds."""
        found: list[str] = []

        def visit(name: str) -> None:
            if name in self._objects and name not in found and name not in elsewhere:
                found.append(name)
                for field in self._objects[name].fields:
                    visit(field.type)

        for name in names:
            visit(name)
        return found

    def link(self, name: str, here: str) -> str:
        if name not in self._objects:
            return name
        page = "json.md" if name in self.in_json else "rpc.md"
        return f"[{name}]({'' if page == here else page}#{name.lower()})"

    def described(self, name: str, here: str) -> str:
        about, fields = self._objects[name]
        rows = [
            (f"`{one.name}`", one.form.format(self.link(one.type, here)), text(one.meaning))
            for one in fields
        ]
        if not any(one.type for one in fields):
            listed = table(("Value", "Meaning"), (row[::2] for row in rows)) if rows else ""
        else:
            listed = table(("Field", "Type", "Meaning"), rows)
        return blocks(f"### {name}", text(about), listed)


def json_page() -> str:
    pages = _Pages()

    def commands(each: Iterable[Printed]) -> str:
        rows = ((f"`{o.command}`", pages.link(o.message, "json.md"), o.remark) for o in each)
        return table(("Command", "Prints", "Except"), rows)

    return blocks(
        *(_JSON, "## Calculations", commands(CALCULATED), "## Other commands", commands(OTHERS)),
        *("## Objects", *(pages.described(name, "json.md") for name in pages.in_json)),
    )


def rpc_page() -> str:
    pages = _Pages()

    def methods(name: str, service: Service) -> str:
        rows = (
            (
                f"`{one.name}`",
                pages.link(one.request, "rpc.md"),
                "stream of " * one.is_stream + pages.link(one.reply, "rpc.md"),
                text(one.about),
            )
            for one in service.methods
        )
        listed = table(("Method", "Takes", "Returns", "What it does"), rows)
        return blocks(f"## {name}", text(service.about), listed)

    largest_first = sorted(services().items(), key=lambda one: -len(one[1].methods))
    return blocks(
        *(_RPC, *(methods(*one) for one in largest_first)),
        *("## Messages", *(pages.described(name, "rpc.md") for name in pages.in_rpc)),
    )
