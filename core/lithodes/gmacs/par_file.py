"""`gmacs.par`: parameter values under comments that name them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from lithodes.errors import InputError, Place
from lithodes.files.limits import MAX_SETTINGS_BYTES, require_within
from lithodes.files.text import decode
from lithodes.gmacs.tokens import MAX_VALUES, number
from lithodes.kinds.starts import Declared, Starts

_NAME = re.compile(r"\s*#\s*(\w+\[\d+\]|rec_dev_est|logit_rec_prop_est):")


def read_par(text: str, file: str) -> dict[str, tuple[float, ...]]:
    values: dict[str, list[float]] = {}
    name, count = "a value before any name", 0
    for line, content in enumerate(text.split("\n"), start=1):
        if heading := _NAME.match(content):
            # GMACS 2.20.32 renamed the core parameters, and kept their order.
            name = heading[1].replace("T_pars_est", "theta")
        words = content.partition("#")[0].split()
        if (count := count + len(words)) > MAX_VALUES:
            raise InputError(f"over the limit of {MAX_VALUES:,} values", Place(file, line))
        for word in words:
            values.setdefault(name, []).append(float(number(word, Place(file, line), name)))
    return {name: tuple(found) for name, found in values.items()}


def _entry(declared: Declared) -> tuple[str, int] | None:
    """Its vector and its position there, from the label that the importer gave its settings."""
    label = getattr(declared.source, "gmacs", None)
    if isinstance(label, tuple):
        return (label[declared.position], 0) if declared.position < len(label) else None
    return (label, declared.position) if label else None


@dataclass(frozen=True)
class ParStarts(Starts):
    entries: dict[str, tuple[float, ...]] = field(default_factory=dict)
    """On the scale of estimation."""

    def values_for(self, declared: Sequence[Declared]) -> dict[str, float]:
        named = {one.name: at for one in declared if (at := _entry(one))}
        # Values are matched by position, so a file from another model must not be taken in part.
        for entry, count in Counter(entry for entry, _ in named.values()).items():
            if (found := len(self.entries.get(entry, ()))) != count:
                problem = f"has {found} values where the model needs {count}"
                raise InputError(problem, self.place, entry)
        return {name: self.entries[entry][position] for name, (entry, position) in named.items()}


def is_par(text: str) -> bool:
    return bool(re.search(r"^[ \t]*#[ \t]*(theta|T_pars_est)\[1\]:", text, re.MULTILINE))


def par_starts(content: bytes, file: str) -> ParStarts:
    require_within(len(content), MAX_SETTINGS_BYTES, "bytes", Place(file))
    return ParStarts(Place(file), entries=read_par(decode(content, file), file))
