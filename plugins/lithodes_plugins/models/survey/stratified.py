"""A stratified estimate of biomass from the density in each haul."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, variance
from typing import Any

from lithodes.kinds import AssessmentModel, Row, Stock, did_you_mean
from lithodes_plugins.models.survey.protocol import Design
from lithodes_plugins.models.survey.tables import HaulId, HaulRow, StratumRow, code_key


@dataclass(frozen=True)
class Stratum:
    name: str
    area_km2: float
    hauls: Sequence[HaulRow]

    def estimate(self, tonnes: Mapping[HaulId, float]) -> tuple[float, float]:
        """Biomass and its variance, with no finite-population correction."""
        densities = [tonnes.get(haul.haul_id, 0.0) / haul.swept_km2 for haul in self.hauls]
        mean = fmean(densities) if densities else 0.0
        of_mean = variance(densities) / len(densities) if len(densities) > 1 else 0.0
        return self.area_km2 * mean, self.area_km2**2 * of_mean


def needed(row: Row, column: str, setting: str) -> Any:
    """A cell that is optional unless some setting uses it."""
    if (value := getattr(row, column)) is None:
        raise row.fault(column, f"a value is needed for area_swept.{setting}")
    return value


def stratify(
    stock: Stock[AssessmentModel], design: Design, hauls: Sequence[HaulRow]
) -> list[Stratum]:
    """The design's strata, each with those of some hauls that fall in it."""
    rows = stock.rows(StratumRow)
    areas: dict[str, float] = defaultdict(float)
    joins: dict[str, str] = {}
    subareas = {code_key(one): one for one in design.subareas}
    for row in rows:
        if subareas and code_key(needed(row, "subarea", "subareas")) not in subareas:
            continue
        name = row.stratum
        if design.pool_by_depth:
            name = f"depth {needed(row, 'depth_stratum', 'pool_by_depth')}"
        joins[code_key(row.stratum)] = name
        is_cut = design.district_only
        areas[name] += needed(row, "district_area_km2", "district_only") if is_cut else row.area_km2
    found = {code_key(row.subarea or "") for row in rows}
    if unknown := sorted(one for key, one in subareas.items() if key not in found):
        hint = did_you_mean(unknown[0], (row.subarea for row in rows if row.subarea))
        raise stock.fault("area_swept.subareas", f"no stratum is in {', '.join(unknown)}{hint}")
    known = {code_key(row.stratum) for row in rows}
    within = defaultdict(list)
    for haul in hauls:
        if (key := code_key(haul.stratum)) not in known:
            raise haul.fault("stratum", f"{haul.stratum!r} is not in the strata table")
        if key in joins and (
            not design.district_only or needed(haul, "in_district", "district_only")
        ):
            within[joins[key]].append(haul)
    return [Stratum(name, area, within[name]) for name, area in areas.items() if area > 0]
