"""Each series' predictions beside its data. Sizes are in mm, and intervals hold 95%.

A series' `weight` multiplies its likelihood. As in GMACS, it is no part of any effective CV or
effective sample size.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class FittedValue:
    """One catch or index value. A catch that is taken as known has no CV and no interval."""

    year: int
    season: str
    fleet: str
    part: str
    """The crab that it counts, as "male mature". Empty for all of them."""
    unit: str
    """Empty for an index, whose scale is set by its catchability."""
    observed: float
    predicted: float
    input_cv: float | None = None
    effective_cv: float | None = None
    """As the likelihood has it, with the series' precision and extra CV."""
    input_lower: float | None = None
    """The lognormal intervals about the observation, for each of the two CVs."""
    input_upper: float | None = None
    effective_lower: float | None = None
    effective_upper: float | None = None


@dataclass(frozen=True)
class SeriesFit:
    series: str
    likelihood: str
    """Empty for a catch that is taken as known."""
    weight: float
    values: tuple[FittedValue, ...]


@dataclass(frozen=True)
class MeanSize:
    observed: float
    predicted: float
    lower: float | None
    """About the observed mean, from the predicted spread and the effective sample size."""
    upper: float | None


@dataclass(frozen=True)
class PartFit:
    """One row of a sample. Proportions add up to one over all the parts of the sample."""

    part: str
    """As "male new shell". Empty for all crab."""
    sex: str
    maturity: str
    shell: str
    observed: tuple[float, ...]
    """By size class. A compressed tail is in its innermost class, with zeros beyond."""
    predicted: tuple[float, ...]
    mean_size: MeanSize | None
    """None if the part has no crab."""


@dataclass(frozen=True)
class SampleFit:
    year: int
    sample: int
    input_sample_size: float
    """As in the table, added over the parts."""
    effective_sample_size: float
    """The multinomial sample with the variance that the likelihood gives this one."""
    implied_sample_size: float | None
    """The one that its misfit implies (McAllister and Ianelli). None for a perfect fit."""
    mean_size: MeanSize
    """Over all the parts."""
    parts: tuple[PartFit, ...]


@dataclass(frozen=True)
class CompositionFit:
    series: str
    likelihood: str
    weight: float
    sample_size_factor: float
    francis_weight: float | None
    """The multiplier of the input sample sizes that this fit suggests, as GMACS reports it."""
    harmonic_mean_weight: float | None
    samples: tuple[SampleFit, ...]
    pooled: tuple[PartFit, ...]
    """All the samples together, each counted by its effective sample size."""


@dataclass(frozen=True)
class TagFit:
    """The crab that came back from one release class, after one time at liberty."""

    fleet: str
    year: int
    sex: str
    release_size: float
    """The middle of the class."""
    years_at_liberty: int
    observed: tuple[float, ...]
    """Numbers of crab, by size class at recapture."""
    predicted: tuple[float, ...]
