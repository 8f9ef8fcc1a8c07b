"""Reads what settings mean from their docstrings. It parses source, so ask only for a person."""

import ast
import inspect
import textwrap
from functools import cache
from itertools import pairwise

from pydantic import BaseModel

_EXAMPLE = "Example:"


@cache
def under_fields(owner: type) -> dict[str, str]:
    """The text under each annotated name in the body of one class."""
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(owner))).body[0]
    except (OSError, TypeError, SyntaxError):
        # A plugin may come without its source.
        return {}
    found = {}
    for pair in pairwise(getattr(definition, "body", ())):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(ast.Constant(str(text))):
                found[name] = text
    return found


def meaning_of(section: type[BaseModel], key: str) -> str:
    """A field's `description`, or its docstring here or in the nearest parent that has one."""
    owners = (one for one in section.__mro__ if key in inspect.get_annotations(one))
    written = filter(None, (under_fields(one).get(key) for one in owners))
    return " ".join((section.model_fields[key].description or next(written, "")).split())


def _paragraphs(docstring: str | None) -> list[str]:
    parts = inspect.cleandoc(docstring or "").split("\n\n")
    return [" ".join(part.split()) for part in parts if part.strip()]


def paragraphs_of(described: type) -> list[str]:
    """A class's docstring, without its example."""
    return [one for one in _paragraphs(inspect.getdoc(described)) if not one.startswith(_EXAMPLE)]


def example_in(described: type) -> str | None:
    """What follows "Example:" in a paragraph of a class's own docstring."""
    examples = (one for one in _paragraphs(described.__doc__) if one.startswith(_EXAMPLE))
    return next((one.removeprefix(_EXAMPLE).strip() for one in examples), None)
