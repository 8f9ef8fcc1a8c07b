"""The names of resources."""

import re

from lithodes.errors import InputError

_ID = "[a-z][a-z0-9-]{0,62}"
_NUMBER = "[1-9][0-9]{0,14}"


def _parts(pattern: str, name: str, example: str, field: str) -> tuple[str, ...]:
    if not (found := re.fullmatch(pattern, name)):
        raise InputError(f"should be like {example}, not {name!r:.80}", field=field)
    return found.groups("")


def new_id(text: str, field: str) -> str:
    example = "aigkc-east, with up to 63 lower-case letters, digits and hyphens"
    return _parts(f"({_ID})", text, example, field)[0]


def id_in(collection: str, name: str, field: str = "name") -> str:
    return _parts(f"{collection}/({_ID})", name, f"{collection}/aigkc-east", field)[0]


def number_in(collection: str, name: str, field: str = "name") -> int:
    pattern = f"{re.escape(collection)}/({_NUMBER})"
    return int(_parts(pattern, name, f"{collection}/7", field)[0])


def last_number(name: str) -> int:
    """Of a name that we made."""
    return int(name.rpartition("/")[2])


def stock_revision(name: str, field: str = "name") -> tuple[str, int | None]:
    example = "stocks/aigkc-east or stocks/aigkc-east@3"
    stock, revision = _parts(f"stocks/({_ID})(?:@([1-9][0-9]{{0,8}}))?", name, example, field)
    return stock, int(revision) if revision else None
