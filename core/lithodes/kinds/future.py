"""A fitted stock in the years to come, as a projection steps it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lithodes.kinds.abundance import Abundance
from lithodes.kinds.advice import ControlRule
from lithodes.kinds.recruitment import PastRecruitment
from lithodes.maths import Array
from lithodes.results import Finding

Which: TypeAlias = NDArray[np.int64]
"""Some of the paths, by position."""


class Outcome(NamedTuple):
    """A year's biomass and catch, with a value for each path."""

    mmb: Array
    retained: Array
    """By the directed fleets that a TAC governs."""
    directed_dead: Array
    other_dead: Array


class Future:
    """A population on many paths, as its last fitted year ends. Arrays have a row for each path.

    The projection chooses each year's directed `f`, and draws its `recruitment`: a column for each
    of `past_recruitment`, as a multiple of the mean of the reference years.
    """

    rule: ControlRule
    f_msy: Array
    b_msy: Array
    past_mmb: Array
    """Paths by fitted years."""
    past_recruitment: Sequence[PastRecruitment]
    """One for each sex, with males first."""
    has_stock_recruit: bool = False
    """The fit has such a curve, so the reader is told that the projection does not use it."""
    findings: Sequence[Finding] = ()
    notes: Sequence[str] = ()

    def trial(self, f: Array, which: Which, recruitment: Array) -> Outcome:
        """The coming year on the paths at `which`, leaving the stock as it is."""
        raise NotImplementedError

    def step(self, f: Array, recruitment: Array) -> Outcome:
        """Take the coming year on every path."""
        raise NotImplementedError

    def hold_catch(
        self, fleets: Sequence[str], dead: float
    ) -> Callable[[Array, Which, Array], Outcome] | None:
        """In every later `step`, these directed fleets kill this much in all, whatever `f` is.

        It returns the trial of such a year, or None if the model cannot. `trial` stays as it is,
        since the OFL gives them their share of F.
        """
        return None

    def abundance(self) -> Abundance:
        """The crab after the last step. Only a harvest strategy asks."""
        raise ValueError("this model does not count its crab at size in future years")
