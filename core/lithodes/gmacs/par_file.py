"""`gmacs.par`: parameter values under comments that name them."""

import re

from lithodes.errors import Place
from lithodes.gmacs.tokens import number

_NAME = re.compile(r"\s*#\s*(\w+\[\d+\]|rec_dev_est|logit_rec_prop_est):")


def read_par(text: str, file: str) -> dict[str, tuple[float, ...]]:
    values: dict[str, list[float]] = {}
    name = "a value before any name"
    for line, content in enumerate(text.split("\n"), start=1):
        if heading := _NAME.match(content):
            # GMACS 2.20.32 renamed the core parameters, and kept their order.
            name = heading[1].replace("T_pars_est", "theta")
        for word in content.partition("#")[0].split():
            values.setdefault(name, []).append(float(number(word, Place(file, line), name)))
    return {name: tuple(found) for name, found in values.items()}
