"""Points to the plugins that did not come with Lithodes, in a report or when one of them fails."""

from pathlib import Path
from traceback import walk_tb

from lithodes.kinds.settings import Method, Settings, walk

_OURS = ("lithodes", "lithodes_plugins", "lithodes_services", "lithodes_storage")
ON_SYMBOLS = (
    "During a fit a parameter is a symbol, so use lithodes.maths in place of math, min, max and "
    "NumPy, and maths.where in place of if"
)


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] in _OURS


def _is_outside(node: object) -> bool:
    return isinstance(node, Method) and not _is_ours(type(node).__module__)


def _modules_of(method: Method) -> set[str]:
    return {one.__module__ for one in type(method).__mro__ if issubclass(one, Method)}


def outside_methods(settings: Settings) -> list[str]:
    """Those that these settings choose, each as its kind and name."""
    found = (one for _, one in walk(settings) if isinstance(one, Method) and _is_outside(one))
    return list(dict.fromkeys(f"{one.kind} {one.name!r}" for one in found))


def plugin_failure(failure: BaseException) -> str | None:
    """Which plugin raised this, and where. None if the fault may be ours."""
    method: Method | None = None
    where, on_symbols = "", False
    for frame, line in walk_tb(failure.__traceback__):
        module, owner = frame.f_globals.get("__name__", ""), frame.f_locals.get("self")
        code = frame.f_code
        if _is_outside(owner):
            method = owner
        if _is_ours(module) and module != "lithodes.maths":
            where, on_symbols = "", False
            if code.co_names == ("NotImplementedError",) and owner is method and method:
                return f"{method.kind} {method.name!r} needs a function named {code.co_name}"
        elif method and module in _modules_of(method):
            where = f"{Path(code.co_filename).name}, line {line}"
        elif module.startswith("casadi"):
            on_symbols = True
    if not (method and where):
        return None
    why = f"{type(failure).__name__}: {str(failure).strip().rstrip('.')}"
    hint = f"\n{ON_SYMBOLS}." if on_symbols or "SX" in why else ""
    return f"{method.kind} {method.name!r} failed at {where}, with {why}.{hint}"
