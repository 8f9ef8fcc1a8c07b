"""Markdown that reads the same on GitHub and on the site."""

import re
from collections.abc import Iterable, Sequence


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(_cell(text) for text in line)} |" for line in lines)


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", r"\|")


def text(words: str) -> str:
    """From a docstring, in which only backticks are markup."""
    parts = words.split("`")
    parts[::2] = [re.sub(r"([*<$])", r"\\\1", one) for one in parts[::2]]
    return "`".join(parts)


def anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def blocks(*parts: str) -> str:
    """Headings, paragraphs and tables, one after another. Empty ones are left out."""
    return "\n\n".join(part.strip() for part in parts if part.strip())
