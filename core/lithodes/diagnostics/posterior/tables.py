"""A posterior's tidy tables."""

from collections.abc import Iterable, Iterator
from typing import Any

from lithodes.diagnostics.columns import FAILURE, SEED, quantities, unit_of
from lithodes.results import YEAR, Column, Table

QUANTILES = {
    **{"q025": "2.5%", "q05": "5%", "q25": "25%", "median": "Median"},
    **{"q75": "75%", "q95": "95%", "q975": "97.5%"},
}
_ADVICE = ("ofl", "mmb", "b_msy", "status", "f_ofl")


def _marginal(unit: str = "") -> dict[str, Column]:
    labels = {"estimate": "Base fit", "mean": "Mean", "sd": "SD", **QUANTILES}
    return {
        **{name: Column(label, unit, 4) for name, label in labels.items()},
        "r_hat": Column("R-hat", form=".3f"),
        "ess_bulk": Column("Bulk ESS", form=",.0f"),
        "ess_tail": Column("Tail ESS", form=",.0f"),
    }


def distributions(found: Any) -> Iterator[Table]:
    unit, advice = found.base.biomass_unit, [found.advice] if found.advice else []
    yield Table.of(
        "advice",
        "The advice over the draws, each of which has its own reference points.",
        (vars(one) | vars(getattr(one, name)) for one in advice for name in _ADVICE),
        quantity=Column("Quantity", of="name"),
        year=YEAR,
        unit=Column("Unit", of=lambda one: unit_of(one["name"], unit)),
        **_marginal(),
    )
    yield Table.of(
        "abc",
        "The ABC from the draws, and the chances of MMB under MSST in the year before and in this.",
        advice,
        year=YEAR,
        **quantities(unit, "abc", "max_abc"),
        p_star=Column("P*", form="g"),
        p_overfished=Column("P(overfished)", form=".1%"),
        p_below_msst=Column("P(under MSST)", form=".1%"),
    )
    rows = (vars(one) | vars(one.distribution) for one in found.mmb)
    yield Table.of("mmb", "Posterior MMB by year.", rows, year=YEAR, **_marginal(unit))
    about, name = "Each parameter's posterior distribution.", Column("Parameter", of="name")
    yield Table.of("parameters", about, found.parameters, parameter=name, **_marginal())


def draw_labels(chains: Iterable[Any]) -> Iterator[dict[str, int]]:
    for one in chains:
        divergent = set(one.divergent_draws)
        for draw in range(1, one.draws + 1):
            yield {"chain": one.chain, "draw": draw, "divergent": draw in divergent}


def sampling(found: Any) -> Iterator[Table]:
    draws, divergences = Column("Draws"), Column("Divergences")
    yield Table.of(
        "summary",
        "Whether the chains mixed. If they did not, use no other table.",
        [found],
        mixed=Column("Mixed"),
        max_r_hat=Column("Largest R-hat", form=".4f"),
        min_ess_bulk=Column("Least bulk ESS", form=",.0f"),
        min_ess_tail=Column("Least tail ESS", form=",.0f"),
        draws=draws,
        divergences=divergences,
        warmup=Column("Warm-up"),
        seed=SEED,
    )
    yield Table.of(
        "chains",
        "The chains.",
        found.chains,
        chain=Column("Chain"),
        draws=draws,
        divergences=divergences,
        at_max_depth=Column("At the depth limit"),
        step_size=Column("Step size", form=3),
        gradients=Column("Gradients"),
        failure=FAILURE,
    )
    each = {name: getattr(found.advice, name).draws if found.advice else () for name in _ADVICE}
    count, keys = len(each["ofl"]), ("chain", "draw", "divergent")
    unknown: Iterable[dict[str, Any]] = [dict.fromkeys(keys)] * count
    labels = draw_labels(found.chains) if count == found.draws else unknown
    yield Table.of(
        "advice_draws",
        "The advice in each draw. If some draws have none, the others' chains are not known.",
        (one | {name: each[name][at] for name in each} for at, one in enumerate(labels)),
        **{key: Column(key.capitalize()) for key in keys},
        **quantities(found.base.biomass_unit, *_ADVICE),
    )
