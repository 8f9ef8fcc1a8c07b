"""Finds the installed plugins. The built-in ones arrive the same way as any other."""

import inspect
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any, ClassVar

import pluggy

from lithodes import hooks
from lithodes.spelling import did_you_mean

STOCK = "stock"


class NotInstalled(ValueError):
    """No plugin offers a name."""


class Registered:
    """What the registry needs to know of a method."""

    kind: ClassVar[str]
    name: ClassVar[str | None] = None


@dataclass(frozen=True)
class Option:
    """One key of a type's settings."""

    name: str
    takes: str
    required: bool
    default: str
    """As TOML, or empty."""
    meaning: str


@dataclass(frozen=True)
class PluginInfo:
    kind: str
    name: str
    summary: str
    source: str
    """The distribution that offers it, and its version."""
    meaning: str = ""
    """Like the next two, it is filled in only for one that is asked for by name."""
    example: str = ""
    options: tuple[Option, ...] = ()


def _describe_method(method: Any, source: str) -> PluginInfo:
    if not (
        isinstance(method, type) and issubclass(method, Registered) and hasattr(method, "kind")
    ):
        raise TypeError(f"{method!r} is not a subclass of a class in lithodes.kinds")
    # An inherited name would clash with the parent's, and put the parent out of use as well.
    name = vars(method).get("name")
    if not (isinstance(name, str) and name):
        raise TypeError(f"{method.__name__} has no name of its own")
    return PluginInfo(method.kind, name, (inspect.getdoc(method) or "").partition("\n")[0], source)


def _describe_stock(stock: object, source: str) -> PluginInfo:
    if not (isinstance(stock, hooks.BundledStock) and isinstance(stock.name, str) and stock.name):
        raise TypeError(f"{stock!r} is not a BundledStock with a name")
    if not (isinstance(stock.folder, Path) and stock.folder.is_dir()):
        raise TypeError(f"the folder of stock {stock.name!r} is not the Path of a folder")
    return PluginInfo(STOCK, stock.name, str(stock.summary), source)


def _offers(plugin: object) -> tuple[list[Any], list[Any]]:
    """A plugin's methods and stocks."""
    # A manager for each module tells us whose offer, or whose failure, it is.
    manager = pluggy.PluginManager(hooks.PROJECT)
    manager.add_hookspecs(hooks)
    manager.register(plugin)
    manager.check_pending()
    methods, stocks = manager.hook.lithodes_methods(), manager.hook.lithodes_stocks()
    if not (methods or stocks):
        raise TypeError("no lithodes_methods or lithodes_stocks marked @hookimpl returns anything")
    return [one for offer in methods for one in offer], [one for offer in stocks for one in offer]


def _may_hold(late: hooks.LateMethods, kind: str | None, name: str | None) -> bool:
    has_kind = kind is None or kind in late.kinds
    return has_kind and (name is None or not late.names or name in late.names)


def _imported(late: hooks.LateMethods, source: str) -> Iterator[tuple[PluginInfo, Any]]:
    for method in import_module(late.module).METHODS:
        info = _describe_method(method, source)
        if not _may_hold(late, info.kind, info.name):
            raise TypeError(f"{info.kind} {info.name!r} is not among those of {late}")
        yield info, method


class Registry:
    """Methods and stocks by kind and name."""

    def __init__(self) -> None:
        self._failures: list[str] = []
        self._claims: dict[tuple[str, str], list[tuple[PluginInfo, Any]]] = {}
        self._late: list[tuple[hooks.LateMethods, str]] = []
        self._importing = threading.RLock()

    def add(self, plugin: object, source: str) -> None:
        """Take in all that one plugin module offers, or raise and take in none of it."""
        methods, stocks = _offers(plugin)
        ready = [one for one in methods if not isinstance(one, hooks.LateMethods)]
        self._claim(
            *((_describe_method(one, source), one) for one in ready),
            *((_describe_stock(one, source), one) for one in stocks),
        )
        self._late += [(one, source) for one in methods if isinstance(one, hooks.LateMethods)]

    def _claim(self, *offers: tuple[PluginInfo, Any]) -> None:
        for info, offered in offers:
            claims = self._claims.setdefault((info.kind, info.name), [])
            if (info, offered) not in claims:
                claims.append((info, offered))

    @contextmanager
    def loading(self, plugin: str) -> Iterator[None]:
        """A broken plugin costs only its own offers."""
        try:
            # What a plugin prints as it loads must not spoil a command's JSON.
            with redirect_stdout(sys.stderr):
                yield
        except (Exception, SystemExit) as failure:
            self._failures.append(f"plugin {plugin} failed: {type(failure).__name__}: {failure}")

    def import_late(self, kind: str | None = None, name: str | None = None) -> None:
        """Import every late module that may hold such a method, so that no clash is missed."""
        with self._importing:
            for late, source in [one for one in self._late if _may_hold(one[0], kind, name)]:
                with self.loading(f"{late.module} of {source}"):
                    self._claim(*_imported(late, source))
                self._late = [one for one in self._late if one != (late, source)]

    @property
    def problems(self) -> list[str]:
        """The plugins that failed to load, and the names that more than one claims."""
        self.import_late()
        clashes = [self._clash(key) for key, claims in self._claims.items() if len(claims) > 1]
        return [*self._failures, *sorted(clashes)]

    def _clash(self, key: tuple[str, str]) -> str:
        sources = sorted(info.source for info, _ in self._claims[key])
        each = "both" if len(sources) == 2 else "each of"
        return (
            f"{key[0]} {key[1]!r} is offered by {each} {' and '.join(sources)}, "
            "and cannot be used while more than one is installed"
        )

    def listing(self) -> list[PluginInfo]:
        """What can be used."""
        self.import_late()
        return self._usable()

    def _usable(self) -> list[PluginInfo]:
        return [claims[0][0] for _, claims in sorted(self._claims.items()) if len(claims) == 1]

    def names(self, kind: str) -> list[str]:
        if kind == STOCK:
            # A name in dispute is still a stock's, and must not be taken for a folder's.
            return [name for own_kind, name in sorted(self._claims) if own_kind == STOCK]
        self.import_late(kind)
        return [info.name for info in self._usable() if info.kind == kind]

    def _find(self, kind: str, name: object) -> Any:
        key = (kind, str(name))
        self.import_late(*key)
        if key not in self._claims:
            # The module that was meant to hold it may be broken, or may name other kinds.
            self.import_late()
            fault = "`type` is missing" if name is None else f"there is no {kind} {name!r}"
            names = self.names(kind)
            hint = "" if name is None else did_you_mean(name, names)
            choices = f"{fault}; choose from {', '.join(names)}{hint}"
            kind_of_fault = ValueError if name is None else NotInstalled
            raise kind_of_fault(". ".join([choices, *self._failures]))
        if len(self._claims[key]) > 1:
            # Letting either win would quietly give someone a formula that they did not mean.
            raise ValueError(self._clash(key))
        return self._claims[key][0][1]

    def method(self, kind: str, name: object) -> Any:
        return self._find(kind, name)

    def stock(self, name: str) -> hooks.BundledStock:
        stock: hooks.BundledStock = self._find(STOCK, name)
        return stock


@cache
def installed() -> Registry:
    """Everything in the `lithodes` entry-point group."""
    registry = Registry()
    for entry in sorted(entry_points(group=hooks.PROJECT), key=lambda entry: entry.value):
        source = f"{entry.dist.name} {entry.dist.version}" if entry.dist else entry.name
        with registry.loading(f"{entry.value} of {source}"):
            registry.add(entry.load(), source)
    return registry
