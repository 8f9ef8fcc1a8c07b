"""Every simulated table of every bundled stock."""

from collections.abc import Iterator

from lithodes_plugins.stocks.simulation import aleutian_2023


def simulated_tables() -> Iterator[tuple[str, str]]:
    """Each table's path among the bundled stocks, and its text."""
    yield from aleutian_2023.tables()
