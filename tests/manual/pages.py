"""The manual's pages, and the examples in them."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PAGES = sorted(ROOT.glob("docs/**/*.md"))
_BLOCK = re.compile(r"(?:^<!-- ([^\n]*) -->\n+)?^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


class Block(NamedTuple):
    mark: str
    """The comment above it: `not run`, or `file: NAME`."""
    language: str
    text: str


def blocks_of(page):
    return [Block(*found) for found in _BLOCK.findall((ROOT / page).read_text(encoding="utf-8"))]


def blocks(page, language):
    return [one.text for one in blocks_of(page) if one.language == language]


def lines_not_printed(shown, printed):
    """Spaces do not matter, and `...` stands for anything."""
    lines = [" ".join(line.split()) for line in printed.splitlines()]

    def is_printed(line):
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("..."))
        return any(re.fullmatch(pattern, one) for one in lines)

    return [line for line in shown.splitlines() if line.strip() and not is_printed(line)]
