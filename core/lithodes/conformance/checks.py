"""The checks of a method, a stock, and all that a plugin module offers."""

import inspect
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from lithodes import api
from lithodes.assessment.sources import read_stock
from lithodes.conformance.formulas import ConformanceError, require
from lithodes.conformance.promises import PROMISES
from lithodes.errors import InputError
from lithodes.kinds.registry import STOCK, Registry, installed
from lithodes.kinds.settings import Method, walk
from lithodes.kinds.sizes import SizeClasses
from lithodes.results import Assessment

_SIZES = SizeClasses((70, 90, 110, 130, 150, 170))


def check_method(method: Method, sizes: SizeClasses = _SIZES) -> None:
    """Raise ConformanceError unless a method, with these options, keeps its kind's promises.

    A formula must have the right shape and range, and the same values and true gradients on the
    symbols of a fit. An option given as a parameter is also tried at each of its bounds.
    """
    with _about(f"{method.kind} {method.name!r}"):
        _check_class(type(method))
        for _, settings in walk(method):
            settings.check_sizes(sizes)
        if method.kind in PROMISES:
            PROMISES[method.kind](method, sizes)


def check_stock(stock: str | Path) -> Assessment:
    """Fit a stock, raise ConformanceError unless it converges to sound advice, and return it."""
    with _about(f"stock {str(stock)!r}"):
        result = api.assess(stock)
        require(result.converged, f"the fit ended with a gradient of {result.max_gradient:.3g}")
        require([year.value > 0 for year in result.mmb], "MMB is not above zero in every year")
        if advice := result.advice:
            require(0 <= (advice.abc or 0) <= advice.ofl, "the ABC is not between zero and the OFL")
        return result


def check_plugin(
    module: object, examples: Iterable[Method] = (), sizes: SizeClasses = _SIZES
) -> None:
    """Check all that an installed plugin module offers. Its stocks are read, but not fitted.

    `examples` must hold one instance, or more, of each formula that has required options.
    """
    own, given = Registry(), list(examples)
    with _about(f"plugin {getattr(module, '__name__', module)}"):
        own.add(module, "this plugin")
        require(not own.problems, "; ".join(own.problems))
    for offer in own.listing():
        with _about(f"{offer.kind} {offer.name!r}"):
            if offer.kind == STOCK:
                _require_installed(own.stock(offer.name), installed().stock(offer.name))
                read_stock(own.stock(offer.name).folder)
                continue
            method = own.method(offer.kind, offer.name)
            _check_class(method)
            _require_installed(method, installed().method(offer.kind, offer.name))
            if offer.kind in PROMISES and not any(type(one) is method for one in given):
                needs = [name for name, field in method.model_fields.items() if field.is_required()]
                require(not needs, f"give an example with {', '.join(needs)}")
                given.append(method())
    for example in given:
        check_method(example, sizes)


def _require_installed(offered: object, found: object) -> None:
    require(offered == found, "the one that is installed under this name is another")


def _check_class(method: type[Method]) -> None:
    require(bool(vars(method).get("name")), "give it a name of its own")
    require(bool(method.__doc__), "give it a docstring, which `lithodes plugins` shows")
    method.model_rebuild()
    unwritten = [
        name
        for name, function in inspect.getmembers_static(method, inspect.isfunction)
        if function.__code__.co_names == ("NotImplementedError",)
    ]
    require(not unwritten, f"write {' and '.join(unwritten)}")


@contextmanager
def _about(subject: str) -> Iterator[None]:
    try:
        yield
    except (ConformanceError, InputError, TypeError, ValueError) as failure:
        raise ConformanceError(f"{subject}: {failure}") from failure
