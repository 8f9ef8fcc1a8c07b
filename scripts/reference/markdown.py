"""Markdown that reads the same on GitHub and on the site."""

from collections.abc import Iterable, Sequence


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(_cell(text) for text in line)} |" for line in lines)


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", r"\|")


def blocks(*parts: str) -> str:
    """Headings, paragraphs and tables, one after another. Empty ones are left out."""
    return "\n\n".join(part.strip() for part in parts if part.strip())
