"""docs/reference/result-tables.md, from the tables of a small example of each calculation."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from lithodes.results import Table
from scripts.reference.markdown import blocks, table

_INTRODUCTION = """
# Result tables

Every calculation gives its numbers as the named tables below: as `NAME.csv` with `--tables`, as
`fit$NAME` in R, and as `result.tables["NAME"]` in Python.
[Get the results as tables](../how-to/results.md) shows how. Later versions may add tables and
columns, and keep those that are here.

- The units `biomass` and `numbers` stand for the stock's own, such as t and thousands.
  `columns.csv` names them.
- A blank is a value that cannot be given, such as the standard error of a parameter on a bound.
  A table that does not apply has no rows, or is absent.
- If some of the data are simulated, every table also has a column `simulated`.
- A table's name may start with a word that says whose it is. The base fit, `base_`, is the one that
  a diagnostic examines, and `fallback_` is a stock's simpler second assessment. A stock made of
  parts has theirs stacked under `part_`, with a first column `part`, and a column `unit` if their
  units differ. A `review` with `--draws` has the tables of `mcmc` under `posterior_`.
"""
_STOCKS_OWN = {"t": "biomass", "thousands": "numbers"}
"""The examples' units."""
_EXAMPLES_OWN = re.compile(r", from \d+ mm,")
_ABOUT_OTHERS = ("part_", "fallback_")
_ADDED = {"part", "unit", "simulated"}
"""The columns that a table may gain among another result's."""
_MOST_NAMED = 8


class _Home(NamedTuple):
    """Where a table is described."""

    command: str
    name: str

    @property
    def link(self) -> str:
        return f"[`{self.name}`](#{self.command}-{self.name})"


def _about(one: Table) -> str:
    return _EXAMPLES_OWN.sub("", one.about)


def _described(command: str, one: Table) -> str:
    def unit(name: str, own: str) -> str:
        is_always_tonnes = command == "smooth" or name == "t"
        return own if is_always_tonnes else _STOCKS_OWN.get(own, own)

    rows = (
        (f"`{name}`", one.type_of(name), unit(name, own.unit), one.meaning_of(name))
        for name, own in one.columns.items()
    )
    columns = table(("Column", "Type", "Unit", "Meaning"), rows)
    return blocks(f"### {command}: `{one.name}`", _about(one), columns)


def _others(prefix: str, homes: Sequence[_Home]) -> str:
    counts = Counter(one.command for one in homes)
    whole = [name for name in counts if counts[name] > _MOST_NAMED]
    which = [f"the tables of [`{name}`](#{name})" for name in whole]
    which += (one.link for one in homes if one.command not in whole)
    lead = f"With `{prefix}` before their names:" if prefix else "Also"
    return f"- {lead} {', '.join(which)}."


def _sections(examples: Mapping[str, Sequence[Table]]) -> Iterator[str]:
    homes: dict[object, list[_Home]] = {}
    for command, tables in examples.items():
        own, others = list[Table](), dict[str, list[_Home]]()
        for one in sorted(tables, key=lambda one: one.name.startswith(_ABOUT_OTHERS)):
            alike = homes.setdefault((_about(one), frozenset(one.columns) - _ADDED), [])
            if home := next((at for at in alike if f"_{one.name}".endswith(f"_{at.name}")), None):
                others.setdefault(one.name.removesuffix(home.name), []).append(home)
            else:
                alike.append(_Home(command, one.name))
                own.append(one)
        links = ", ".join(_Home(command, one.name).link for one in own)
        listed = [f"- Its own tables: {links}."] if own else []
        listed += (_others(prefix, others[prefix]) for prefix in sorted(others))
        yield blocks(f"## {command}", "\n".join(listed), *(_described(command, o) for o in own))


def page() -> str:
    # They take some seconds to fit, and the tests' own stocks.
    from tests.release.tables import example_tables

    examples = example_tables()
    commands = ", ".join(f"[`{name}`](#{name})" for name in examples)
    return blocks(_INTRODUCTION, f"The calculations are {commands}.", *_sections(examples))
