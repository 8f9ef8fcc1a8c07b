"""What a misspelt name was meant to be, for every refusal of a name; and the plural of a count."""

import re
from collections.abc import Collection, Iterable

UNKNOWN_NAME = "this name is not known here"

# Two swapped letters in a name of three are still this alike.
_ALIKE = 0.66
_LONGEST = 200


def _plain(name: object) -> str:
    return re.sub(r"[-\s]", "_", str(name)[:_LONGEST]).casefold()


def nearest(name: object, known: Iterable[object], alike: float = _ALIKE) -> str | None:
    """The known name that is most like this one, if any is near. Case and spacing do not count."""
    from difflib import SequenceMatcher

    typed, names = _plain(name), [str(one) for one in known]
    if str(name) in names:
        return None
    scores = {one: SequenceMatcher(None, _plain(one), typed).ratio() for one in names}
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best is not None and scores[best] >= alike else None


def did_you_mean(name: object, known: Iterable[object]) -> str:
    """The end of a refusal: "; did you mean pot?", or nothing if no known name is near."""
    meant = nearest(name, known)
    return "" if meant is None else f"; did you mean {meant}?"


def not_among(name: object, known: Collection[object], what: str = "") -> str:
    """`what` says which names are known, as in "the stock's indices"."""
    names = ", ".join(map(str, known)) or "there are none"
    return f"{name!r} is not one of {f'{what}: ' if what else ''}{names}{did_you_mean(name, known)}"


def so_many(count: int, thing: str) -> str:
    """As "1 row" or "1,200 rows"."""
    return f"{count:,} {thing}{'s' * (count != 1)}"
