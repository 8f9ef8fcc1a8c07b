"""`gmacs.par`: parameter values under comments that name them."""

import re

from lithodes.errors import InputError, Place
from lithodes.gmacs.tokens import MAX_VALUES, number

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
