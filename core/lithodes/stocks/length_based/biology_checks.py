"""Checks of natural mortality, of curves that are given by year, and of growth data."""

from collections import defaultdict

from lithodes.kinds import Growth, MoltProbability, Selectivity
from lithodes.kinds.settings import walk
from lithodes.spelling import not_among
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CurveRow, IncrementRow, TagRow
from lithodes.stocks.proportions import adds_up


def check_mortality(stock: LengthBasedStock) -> None:
    settings = stock.settings
    stages = {group.stage.name: settings.mortality_of(group.stage) for group in settings.groups}
    for name in stages:
        for key in ("rate_of", "changes_with"):
            trail = [name]
            while (other := getattr(stages[trail[-1]], key)) is not None:
                if other in trail or other not in stages:
                    problem = "goes in a circle" if other in trail else not_among(other, stages)
                    raise stock.fault(f"natural mortality of {trail[-1]}, {key}", problem)
                trail.append(other)


def check_curves(stock: LengthBasedStock) -> None:
    if not stock.rows(CurveRow):
        return
    kinds = (Growth, MoltProbability, Selectivity)
    curves = {path: node for path, node in walk(stock.settings) if isinstance(node, kinds)}
    matrices: dict[tuple[str, int], list[CurveRow]] = defaultdict(list)
    for row in stock.rows(CurveRow):
        if row.curve not in curves:
            raise row.fault("curve", not_among(row.curve, curves))
        is_growth = isinstance(curves[row.curve], Growth)
        if is_growth != (row.from_size is not None):
            raise row.fault("from_size", "is needed for growth, and for nothing else")
        is_chance = not isinstance(curves[row.curve], Selectivity) or row.curve.endswith(
            "retention"
        )
        if is_chance and max(row.by_size) > 1:
            raise row.fault("size classes", "a probability must be from 0 to 1")
        if is_growth:
            matrices[row.curve, row.year].append(row)
    for (curve, year), rows in matrices.items():
        classes = len(stock.settings.sizes_of("female" if curve.startswith("female") else "male"))
        starts = sorted(stock.settings.sizes.holding(row.from_size or 0.0) for row in rows)
        if starts != list(range(classes)):
            raise rows[0].fault("from_size", f"{year} needs a row for each of {classes} classes")
        for row in rows:
            if not adds_up(row.by_size[:classes]):
                raise row.fault("size classes", f"add up to {sum(row.by_size[:classes]):g}, not 1")


def check_growth_data(stock: LengthBasedStock) -> None:
    settings = stock.settings
    for row in stock.rows(IncrementRow):
        if row.cv is None and settings.increments.likelihood == "lognormal":
            raise row.fault("cv", "a value is needed for a lognormal likelihood")
    for tag in stock.rows(TagRow):
        if tag.growth_year is not None and tag.growth_year not in settings.years:
            raise tag.fault("growth_year", "is outside the model's years")
        if max(tag.release_size, tag.recapture_size) >= settings.sizes_of(tag.sex).breaks[-1]:
            larger = "release_size" if tag.release_size > tag.recapture_size else "recapture_size"
            raise tag.fault(larger, f"is above the class of {tag.sex}.largest_size")
