"""A model's smooths and random effects, and the parts of a delta model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lithodes.results import Column, Table

_TERM, _PART = (
    Column("Term", about="The term of the model."),
    Column("Part", about="In a delta model, encounter or positive."),
)
_EFFECT = {
    "value": Column(
        "Effect", form=".4f", about="On the log scale, or the logit scale in an encounter part."
    ),
    "se": Column("SE", form=".4f"),
}


@dataclass(frozen=True)
class Effect:
    """At a point of a smooth, or a level of a random effect."""

    value: float
    """On the log scale, or the logit scale in the encounter part of a delta model."""
    se: float
    x: float | None = None
    y: float | None = None
    level: str | None = None


@dataclass(frozen=True)
class SmoothTerm:
    term: str
    columns: tuple[str, ...]
    part: str
    """Empty unless the model has parts."""
    coefficients: int
    edf: float
    """Effective degrees of freedom. One is a straight line."""
    sd: float | None
    """That of a random effect's levels."""
    effects: tuple[Effect, ...]


@dataclass(frozen=True)
class ModelPart:
    part: str
    formula: str
    edf: float
    deviance_explained: float


def _effects(smooths: Sequence[SmoothTerm], are_levels: bool) -> Iterator[dict[str, object]]:
    for smooth in smooths:
        if (smooth.sd is not None) == are_levels:
            yield from (vars(smooth) | vars(one) for one in smooth.effects)


def smooth_tables(smooths: Sequence[SmoothTerm], parts: Sequence[ModelPart]) -> Iterator[Table]:
    edf = Column("Effective df", form=".2f")
    yield Table.of(
        "parts",
        "The two models that a delta family joins.",
        parts,
        part=_PART,
        formula=Column("Model", type="text", about="Its terms."),
        edf=edf,
        deviance_explained=Column("Deviance explained", form=".1%"),
    )
    yield Table.of(
        "smooths",
        "How much of its freedom each smooth or random effect uses.",
        smooths,
        term=_TERM,
        part=_PART,
        edf=edf,
        coefficients=Column(
            "Of at most", type="integer", about="The most degrees of freedom that it could use."
        ),
        sd=Column(
            "SD of levels", form=".4f", about="The standard deviation of a random effect's levels."
        ),
    )
    about = "Each smooth's effect on the log catch rate, or on the logit of the chance of catch."
    places = {
        "x": Column("First covariate", about="The value of the smooth's first column."),
        "y": Column("Second covariate", about="The value of its second, if it has two."),
    }
    points = _effects(smooths, are_levels=False)
    yield Table.of("smooth_effects", about, points, term=_TERM, part=_PART, **places, **_EFFECT)


def random_effects(smooths: Sequence[SmoothTerm]) -> Table:
    about = "The effect of each level of a random effect. A vessel's is confidential."
    levels = _effects(smooths, are_levels=True)
    keys = {
        "term": _TERM,
        "part": _PART,
        "level": Column("Level", type="text", about="The level, such as a vessel."),
    }
    return Table.of("random_effects", about, levels, **keys, **_EFFECT)
