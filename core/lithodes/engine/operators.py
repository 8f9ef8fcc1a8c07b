"""A short way to CasADi's own arithmetic on symbols.

`x * y` first tries to read both as arrays of numbers, which takes five times as long as recording
the product. It ends in `SX.binary`, so going there at once gives the very same graph.
"""

from collections.abc import Callable

import casadi as ca
import numpy as np

from lithodes.maths import Value

_CODES = {"add": ca.OP_ADD, "sub": ca.OP_SUB, "mul": ca.OP_MUL, "truediv": ca.OP_DIV}
_PLAIN = frozenset({ca.SX, ca.DM, float, int, np.float64})


def _direct(name: str, code: int, is_reflected: bool) -> Callable[[Value, Value], Value]:
    usual, binary = getattr(ca.SX, name), ca.SX.binary

    def operate(own: Value, other: Value) -> Value:
        if type(other) not in _PLAIN:
            return usual(own, other)
        return binary(code, other, own) if is_reflected else binary(code, own, other)

    return operate


def shorten_operators() -> None:
    for operation, code in _CODES.items():
        for name, is_reflected in ((f"__{operation}__", False), (f"__r{operation}__", True)):
            setattr(ca.SX, name, _direct(name, code, is_reflected))
