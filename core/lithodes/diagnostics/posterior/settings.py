"""What the sampler is asked to do."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from lithodes.kinds.settings import Seed, Settings

MAX_CHAINS = 32
MAX_DRAWS = 100_000
MAX_VALUES = 20_000_000
"""Draws times parameters."""


class McmcSettings(Settings):
    chains: Annotated[int, Field(ge=2, le=MAX_CHAINS)] = 4
    draws: Annotated[int, Field(ge=20, le=MAX_DRAWS)] = 1500
    """Kept from each chain."""
    warmup: Annotated[int, Field(ge=20, le=10_000)] = 300
    """Taken first in each chain to tune it, and thrown away."""
    target_accept: Annotated[float, Field(ge=0.5, le=0.999)] = 0.9
    """Higher takes shorter steps, which are slower and diverge less."""
    max_depth: Annotated[int, Field(ge=1, le=14)] = 10
    """A draw takes at most two to this power gradients."""
    seed: Seed = 0
    parameter_draws: bool = False
    """Keep every parameter's draws in the result."""

    @model_validator(mode="after")
    def _fits_in_memory(self) -> Self:
        if self.chains * self.draws > MAX_DRAWS:
            raise ValueError(f"the limit is {MAX_DRAWS:,} draws in all chains together")
        return self
