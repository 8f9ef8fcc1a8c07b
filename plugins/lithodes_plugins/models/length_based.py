"""The size-structured engine as an assessment model."""

from lithodes import LengthBasedModel


class LengthBased(LengthBasedModel):
    """Numbers by group and size, fitted to catches, indices, size compositions and tags."""

    name = "length_based"


METHODS = (LengthBased,)
