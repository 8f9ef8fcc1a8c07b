"""A harvest strategy's TAC on each path, whether or not it was written for arrays of them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from lithodes.kinds.abundance import Abundance, Census, SurveyView
from lithodes.kinds.strategy import HarvestStrategy, Worksheet
from lithodes.maths import Array


def tac_by_path(
    strategy: HarvestStrategy, abundance: Abundance, paths: int, sheet: Worksheet
) -> Array:
    tac, own = _together(strategy, abundance, paths) or _apart(strategy, abundance, paths)
    if np.isnan(tac).any():
        raise ValueError(f"strategy {strategy.name} gave no TAC on some paths")
    sheet.notes += own.notes
    sheet.findings += own.findings
    return tac


def _together(
    strategy: HarvestStrategy, abundance: Abundance, paths: int
) -> tuple[Array, Worksheet] | None:
    """None if that fails, as `if` does, or mixes the paths, as a sum with no axis does."""
    sheet = Worksheet()
    # A fault that is not about arrays comes again when a path is taken alone.
    with suppress(Exception):
        given = np.asarray(strategy.tac(abundance, sheet), dtype=float)
        tac = np.broadcast_to(given, paths)
        tried = [int(tac.argmin()), int(tac.argmax())]
        alone = [strategy.tac(_on_path(abundance, path), Worksheet()) for path in tried]
        if given.shape == tac.shape and np.allclose(tac[tried], alone, rtol=1e-9, atol=0):
            return tac, sheet
    return None


def _apart(strategy: HarvestStrategy, abundance: Abundance, paths: int) -> tuple[Array, Worksheet]:
    sheet = Worksheet()
    tac = [strategy.tac(_on_path(abundance, path), sheet) for path in range(paths)]
    sheet.findings = list({one.code: one for one in sheet.findings}.values())
    return np.array(tac, dtype=float).reshape(paths), sheet


def _on_path(value: Any, path: int) -> Any:
    """Parameters are drawn for each path, so even the past and the surveys have a row for each."""
    if isinstance(value, np.ndarray):
        return value[path] if value.ndim > 1 else value
    if isinstance(value, Abundance | Census | SurveyView):
        return replace(value, **_on_path(vars(value), path))
    if isinstance(value, Mapping):
        return {key: _on_path(one, path) for key, one in value.items()}
    if isinstance(value, tuple | list):
        return tuple(_on_path(one, path) for one in value)
    if callable(value):
        return lambda *given, **named: _on_path(value(*given, **named), path)
    return value
