"""Finds the installed plugins. The built-in ones arrive the same way as any other."""

import inspect
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from typing import TYPE_CHECKING, Any

import pluggy

from lithodes import hooks

if TYPE_CHECKING:
    from lithodes.settings import Method

STOCK = "stock"


@dataclass(frozen=True)
class PluginInfo:
    kind: str
    name: str
    summary: str
    source: str
    """The distribution that offers it, and its version."""


class Registry:
    """Methods and stocks by kind and name."""

    def __init__(self) -> None:
        self.problems: list[str] = []
        self._offered: dict[tuple[str, str], Any] = {}
        self._info: dict[tuple[str, str], PluginInfo] = {}
        self._clashes: dict[tuple[str, str], str] = {}

    def add(self, plugin: object, source: str) -> None:
        """Take in what one plugin module offers."""
        # A manager for each module tells us whose offer, or whose failure, it is.
        manager = pluggy.PluginManager(hooks.PROJECT)
        manager.add_hookspecs(hooks)
        manager.register(plugin)
        manager.check_pending()
        for methods in manager.hook.lithodes_methods():
            for method in methods:
                summary = (inspect.getdoc(method) or "").partition("\n")[0]
                self._offer(method, PluginInfo(method.kind, method.name, summary, source))
        for stocks in manager.hook.lithodes_stocks():
            for stock in stocks:
                self._offer(stock, PluginInfo(STOCK, stock.name, stock.summary, source))

    def _offer(self, offered: object, info: PluginInfo) -> None:
        if not info.name:
            raise TypeError(f"{offered!r} has no name")
        key = (info.kind, info.name)
        if key in self._info:
            # Letting either win would make the answer depend on the order of installation.
            sources = f"{self._info[key].source} and {info.source}"
            self._clashes[key] = f"{info.kind} {info.name!r} is offered by both {sources}"
            self.problems.append(self._clashes[key])
        else:
            self._offered[key], self._info[key] = offered, info

    def listing(self) -> list[PluginInfo]:
        return [self._info[key] for key in sorted(self._info)]

    def names(self, kind: str) -> list[str]:
        return [info.name for info in self.listing() if info.kind == kind]

    def _find(self, kind: str, name: object) -> Any:
        key = (kind, str(name))
        if key in self._clashes:
            raise ValueError(self._clashes[key])
        if key not in self._offered:
            fault = "`type` is missing" if name is None else f"there is no {kind} {name!r}"
            choices = f"{fault}; choose from {', '.join(self.names(kind))}"
            raise ValueError(". ".join([choices, *self.problems]))
        return self._offered[key]

    def method(self, kind: str, name: object) -> type["Method"]:
        method: type[Method] = self._find(kind, name)
        return method

    def stock(self, name: str) -> hooks.BundledStock:
        stock: hooks.BundledStock = self._find(STOCK, name)
        return stock


@cache
def installed() -> Registry:
    """Everything in the `lithodes` entry-point group. A broken plugin costs only its own offers."""
    registry = Registry()
    for entry in entry_points(group=hooks.PROJECT):
        source = f"{entry.dist.name} {entry.dist.version}" if entry.dist else entry.name
        try:
            registry.add(entry.load(), source)
        except Exception as failure:
            registry.problems.append(f"plugin {entry.value} of {source} failed: {failure!r}")
    return registry
