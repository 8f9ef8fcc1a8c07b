"""Writes a working plugin package for an outside author to start from."""

import keyword
import re
import shutil
import sys
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from string import Template

from lithodes.errors import InputError, Place

_TEMPLATE = Path(__file__).with_name("template")
_NAME = re.compile(r"[a-z][a-z0-9]*([-_][a-z0-9]+)*")
_LONGEST_NAME = 40


def write_plugin(folder: Path) -> dict[str, str]:
    """Write a package named as its folder is, and return the names of it and of what it offers."""
    module = _module_name(folder)
    package = module.replace("_", "-")
    names = {
        "package": package,
        "module": module,
        "stock": f"{package}-demo",
        "curve": f"{module}_gompertz",
        "rule": f"{module}_threshold",
    }
    try:
        existed = folder.exists()
        if existed and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError("exists already, and is left as it is", Place(str(folder)))
        try:
            _copy(folder, names | {"lithodes_version": version("lithodes")})
        except OSError:
            if not existed:
                shutil.rmtree(folder, ignore_errors=True)
            raise
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", Place(str(folder))) from None
    return names


def _module_name(folder: Path) -> str:
    if not _NAME.fullmatch(folder.name) or len(folder.name) > _LONGEST_NAME:
        problem = (
            f"{folder.name!r} should be up to {_LONGEST_NAME} small letters, digits and hyphens, "
            "starting with a letter, such as crab-tools"
        )
        raise InputError(problem, field="NAME")
    module = folder.name.replace("-", "_")
    # A folder without __init__.py, such as the one about to be filled, is no rival.
    installed = (spec := find_spec(module)) is not None and spec.origin is not None
    if installed or keyword.iskeyword(module) or module in sys.stdlib_module_names:
        raise InputError(f"{module!r} already means something to Python here", field="NAME")
    return module


def _copy(folder: Path, names: dict[str, str]) -> None:
    # The ending keeps linters and pytest from reading the templates as code.
    for source in _TEMPLATE.rglob("*.in"):
        relative = str(source.relative_to(_TEMPLATE).with_suffix(""))
        target = folder / relative.replace("MODULE", names["module"])
        target.parent.mkdir(parents=True, exist_ok=True)
        text = Template(source.read_text(encoding="utf-8")).substitute(names)
        target.write_text(text, encoding="utf-8")
