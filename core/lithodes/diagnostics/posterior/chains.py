"""A worker's part: chains of one stock, with the biomass and advice of every draw."""

from dataclasses import dataclass

import numpy as np

from lithodes.diagnostics.posterior.nuts import Sampled, sample_chain
from lithodes.diagnostics.posterior.priors import negative_log_posterior
from lithodes.diagnostics.posterior.recruits import RecruitScale
from lithodes.diagnostics.posterior.settings import McmcSettings
from lithodes.diagnostics.posterior.target import Target
from lithodes.diagnostics.refits import Refitter
from lithodes.engine.model import Model
from lithodes.errors import NoAdviceError
from lithodes.maths import Array
from lithodes.stocks.length_based.settings import LengthBasedStock

ADVICE = ("mmb", "b_msy", "status", "f_ofl", "ofl")


@dataclass(frozen=True)
class StockChain(Sampled):
    mmb: Array
    """Draws by years."""
    advice: Array
    """Draws by `ADVICE`. A draw that has none is NaN."""


class ChainRunner:
    def __init__(
        self, stock: LengthBasedStock, scale: RecruitScale, settings: McmcSettings
    ) -> None:
        model = Model(stock)
        self._results, self._settings = Refitter(model), settings
        self._target = Target(negative_log_posterior(model), scale.box(), scale)

    def __call__(self, chain: int) -> StockChain:
        sampled = sample_chain(self._target, self._settings, chain)
        mmb = np.array([self._results.mmb(x) for x in sampled.parameters])
        advice = np.array([self._advice(x) for x in sampled.parameters])
        return StockChain(sampled.chain, sampled.parameters, mmb, advice)

    def _advice(self, x: Array) -> list[float]:
        try:
            values = self._results.advice.solve(x)[1] if self._results.advice else {}
        except (NoAdviceError, ZeroDivisionError):
            values = {}
        return [values.get(name, np.nan) for name in ADVICE]
