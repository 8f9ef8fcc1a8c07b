"""The built-in plugins. They register through the same hooks as anyone else's."""

from lithodes.hooks import BundledStock, hookimpl
from lithodes.kinds import Method
from lithodes_plugins import (
    abc_rules,
    catch_at_size,
    control_rules,
    cpue,
    discards,
    future_recruitment,
    growth,
    harvest_strategies,
    likelihoods,
    models,
    molt,
    penalties,
    priors,
    raw_data,
    recruit_sizes,
    removals,
    selectivity,
    stock_recruit,
    stocks,
)

_KINDS = (
    abc_rules,
    catch_at_size,
    control_rules,
    cpue,
    discards,
    future_recruitment,
    growth,
    harvest_strategies,
    likelihoods,
    models,
    molt,
    penalties,
    priors,
    raw_data,
    recruit_sizes,
    removals,
    selectivity,
    stock_recruit,
)


@hookimpl
def lithodes_methods() -> list[type[Method]]:
    return [method for kind in _KINDS for method in kind.METHODS]


@hookimpl
def lithodes_stocks() -> list[BundledStock]:
    return stocks.bundled_stocks()
