"""A model's predictions beside all its data."""

from collections.abc import Iterator
from dataclasses import dataclass

from lithodes.assessment.fits import tables
from lithodes.assessment.fits.series import CompositionFit, SeriesFit, TagFit
from lithodes.results import Table


@dataclass(frozen=True)
class Fits:
    sizes: tuple[float, ...]
    """The middle of each size class."""
    catches: tuple[SeriesFit, ...]
    indices: tuple[SeriesFit, ...]
    compositions: tuple[CompositionFit, ...]
    tags: tuple[TagFit, ...]

    def tidy(self) -> Iterator[Table]:
        yield tables.series_fits("catch_fits", "catches", self.catches)
        yield tables.series_fits("index_fits", "indices", self.indices)
        yield from tables.proportions(self.compositions, self.sizes)
        yield from tables.samples(self.compositions)
        yield tables.tags(self.tags, self.sizes)
