"""The sampler and its diagnostics, imported without ArviZ's daily notice."""

import os
import tempfile
import warnings
from importlib import import_module
from typing import Any

_CACHE_VARIABLE = "XDG_CACHE_HOME"


def _import_arviz() -> Any:
    """It dates its notice in the user's cache, which may be read-only, or in a worker's use."""
    try:
        return import_module("arviz")
    except OSError:
        usual = os.environ.get(_CACHE_VARIABLE)
    with tempfile.TemporaryDirectory() as cache:
        os.environ[_CACHE_VARIABLE] = cache
        try:
            return import_module("arviz")
        finally:
            del os.environ[_CACHE_VARIABLE]
            os.environ.update({} if usual is None else {_CACHE_VARIABLE: usual})


with warnings.catch_warnings():
    warnings.simplefilter("ignore", FutureWarning)
    arviz = _import_arviz()
    nutpie: Any = import_module("nutpie")
