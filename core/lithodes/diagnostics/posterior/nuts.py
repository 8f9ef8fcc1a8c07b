"""One chain of nutpie's No-U-Turn sampler."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from lithodes.diagnostics.posterior.quiet_imports import nutpie
from lithodes.diagnostics.posterior.results import Chain
from lithodes.diagnostics.posterior.settings import McmcSettings
from lithodes.diagnostics.posterior.target import Target
from lithodes.fitting.batches import random_for, report_steps
from lithodes.maths import Array

_DRAWS_BETWEEN_REPORTS = 10


@dataclass(frozen=True)
class Sampled:
    chain: Chain
    parameters: Array
    """Draws by parameters, on the scale of estimation."""


def sample_chain(target: Target, settings: McmcSettings, chain: int) -> Sampled:
    """It depends on the seed and the chain's number, and on nothing else."""

    def start(seed: int) -> Array:
        # Chains that begin apart can disagree. nutpie asks again if the density is not finite.
        return np.random.default_rng(seed).uniform(-2, 2, target.size)

    drawn = count(1)

    def expand(position: Array) -> dict[str, Array]:
        if (done := next(drawn)) % _DRAWS_BETWEEN_REPORTS == 0:
            report_steps(done)
        return {"x": target.parameters(position)}

    model = nutpie.compiled_pyfunc.from_pyfunc(
        target.size,
        make_logp_fn=lambda: target.log_density,
        make_expand_fn=lambda *_: expand,
        expanded_dtypes=[np.dtype(float)],
        expanded_shapes=[(target.size,)],
        expanded_names=["x"],
        make_initial_point_fn=start,
    )
    sampler = nutpie.sample(
        model,
        chains=1,
        cores=1,
        draws=settings.draws,
        tune=settings.warmup,
        seed=int(random_for(settings.seed, chain).integers(2**63)),
        target_accept=settings.target_accept,
        maxdepth=settings.max_depth,
        progress_bar=False,
        # A blocking call would answer an interrupt with part of a chain, as if it were whole.
        blocking=False,
    )
    trace = sampler.wait()
    stats = trace.sample_stats.isel(chain=0)
    divergent = np.flatnonzero(stats["diverging"].values) + 1
    summary = Chain(
        chain=chain,
        draws=settings.draws,
        divergences=len(divergent),
        at_max_depth=int(stats["maxdepth_reached"].sum()),
        step_size=float(stats["step_size"].mean()),
        gradients=int(stats["n_steps"].sum() + trace.warmup_sample_stats["n_steps"].sum()),
        divergent_draws=tuple(divergent.tolist()),
    )
    return Sampled(summary, trace.posterior["x"].values.reshape(settings.draws, target.size))
