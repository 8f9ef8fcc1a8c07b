"""A stock made of sub-stocks as an assessment model."""

from lithodes import CombinedModel


class Combined(CombinedModel):
    """Sub-stocks assessed apart, with their advice summed or set by their pooled status."""

    name = "combined"


METHODS = (Combined,)
