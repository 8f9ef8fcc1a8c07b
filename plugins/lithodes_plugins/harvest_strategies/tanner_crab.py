"""Bering Sea Tanner crab, 5 AAC 35.508 as revised in 2020, as the department's scripts have it."""

from collections.abc import Mapping
from typing import Self

import numpy as np
from pydantic import model_validator

from lithodes.kinds import Abundance, Positive, Share, Worksheet, Years, each_year
from lithodes.maths import Value
from lithodes_plugins.harvest_strategies.chionoecetes import Chionoecetes, Males, Shares
from lithodes_plugins.harvest_strategies.counts import ByYear, Counts

_ROUNDING = 0.01
_OWN_ESTIMATE = {"mmb_share": "mmb", "preferred_share": "preferred_biomass"}


class Area(Males):
    """The model has one area, so this has shares of it, unless the survey gives its own biomass."""

    mmb_share: Shares | None = None
    """The area's share of the stock's MMB. The default is what the other area leaves. For one area
    to close alone, give a table over all the reference years."""
    preferred_share: Shares | None = None
    """The area's share of the stock's preferred males. The default is what the other area
    leaves."""


class TannerCrab(Chionoecetes):
    """5 to 20% of mature male biomass, by males and females, east and west of 166 degrees W.

    It is for Bering Sea Tanner crab, under 5 AAC 35.508, and needs a model of both sexes. Each
    area's TAC is the smaller of that rate on its MMB and a cap on its preferred males, as the year
    opens.

    Example: old_shell_share = 0.4, east = { mmb_share = 0.3, preferred_share = 0.35 }
    """

    name = "tanner_crab"
    known_as = ("tanner",)

    reference_years: Years = (1982, 2018)
    """The years over which mature male and female biomass are averaged."""
    lowest_rate: Share = 0.05
    """The harvest rate where the area's males are at the threshold, or the stock's females are at
    or under it."""
    highest_rate: Share = 0.2
    """The harvest rate where both are at or above their means. Between, the rate rises with the
    product of how far each has come from the threshold."""
    preferred_size: Positive = 127.0
    preferred_cap: Share = 0.5
    old_shell_kept: Share = 0.4
    east: Area | None = None
    """The area east of 166 degrees W. With neither area, the stock is taken as one."""
    west: Area | None = None
    """The area west of 166 degrees W."""

    def areas(self) -> Mapping[str, Males]:
        if self.east is None and self.west is None:
            return {"": self}
        return {"east.": self.east or Area(), "west.": self.west or Area()}

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if self.lowest_rate > self.highest_rate:
            raise ValueError("lowest_rate is above highest_rate")
        if self.mean_mmb and (self.east or self.west):
            raise ValueError("with two areas, give mean_mmb for each")
        return self

    def check_inputs(self) -> None:
        super().check_inputs()
        each = [area for area in self.areas().values() if isinstance(area, Area)]
        for share, estimate in _OWN_ESTIMATE.items():
            has_shares = any(getattr(area, share) is not None for area in each)
            if not has_shares and any(getattr(area, estimate) is None for area in each):
                own = f", or each area's {estimate}" if self.input == "survey" else ""
                raise ValueError(f"two areas need east.{share} or west.{share}{own}")

    def rate(self, males: Value, females: Value) -> Value:
        """Each is a ratio to its mean. Females hold the rate down, and never close the fishery."""
        low = self.threshold
        rise = (np.clip(males, low, 1) - low) * (np.clip(females, low, 1) - low) / (1 - low) ** 2
        rate = self.lowest_rate + (self.highest_rate - self.lowest_rate) * rise
        return np.where(males < low, 0.0, rate)

    def _share(self, counts: Counts, area: str, setting: str, year: int) -> float:
        given = {
            name: counts.share(shares, f"{name}.{setting}", year)
            for name in ("east", "west")
            if (shares := getattr(getattr(self, name), setting, None)) is not None
        }
        if sum(given.values()) > 1 + _ROUNDING:
            raise ValueError(f"the areas' {setting} add up to more than 1 in {year}")
        return given.get(area, 1 - sum(given.values()))

    def _males(self, counts: Counts, name: str, area: Males) -> tuple[ByYear, ByYear]:
        """An area's MMB, and its biomass of preferred males."""

        def its_share(whole: ByYear, setting: str) -> ByYear:
            years = {counts.year, *(() if area.mean_mmb else each_year(self.reference_years))}
            return {
                year: whole[year] * (self._share(counts, name, setting, year) if name else 1.0)
                for year in sorted(years.intersection(whole))
            }

        if name and area.mmb is not None:
            mmb: ByYear = counts.by_year(area.mmb)
        else:
            whole = counts.mature("male", self.mmb, area.mature_size or self.mature_size)
            mmb = its_share(whole, "mmb_share")
        if name and area.preferred_biomass is not None:
            return mmb, counts.by_year(area.preferred_biomass)
        return mmb, its_share(counts.preferred(self.preferred_biomass), "preferred_share")

    def tac(self, abundance: Abundance, sheet: Worksheet) -> Value:
        counts, unit = Counts(self, abundance, sheet), abundance.units.biomass

        def with_ratio(
            prefix: str, sex: str, series: ByYear, mean: float | None
        ) -> tuple[Value, Value]:
            label, setting = prefix.replace(".", ": "), "mmb" if sex == "male" else "mfb"
            now = counts.now(series, prefix + setting)
            sheet.add(f"{label}Mature {sex} biomass", now, unit, counts.words)
            how = "as given" if mean else "{} to {}".format(*self.reference_years)
            past = mean or counts.mean(series, self.reference_years, setting, prefix)
            sheet.add(f"{label}Mean mature {sex} biomass", past, unit, how)
            how = f"closed under {self.threshold}" if sex == "male" else "of the whole stock"
            ratio = now / np.maximum(past, np.finfo(float).tiny)
            return now, sheet.add(f"{label}Ratio of {sex}s to their mean", ratio, how=how)

        _, females = with_ratio("", "female", counts.mature("female", self.mfb), self.mean_mfb)
        catches = {}
        for prefix, area in self.areas().items():
            name, label = prefix.removesuffix("."), prefix.replace(".", ": ")
            mature, preferred = self._males(counts, name, area)
            mmb, males = with_ratio(prefix, "male", mature, area.mean_mmb)
            how = f"{self.lowest_rate} to {self.highest_rate}, by both ratios"
            rate = sheet.add(f"{label}Harvest rate", self.rate(males, females), how=how)
            now = counts.now(preferred, f"{prefix}preferred_biomass")
            catches[name] = counts.catch(rate, mmb, now, area, name)
            if name:
                sheet.areas[name] = sheet.add(f"{label}Catch", catches[name], unit, "the smaller")
        self._remark(sheet)
        how = "the sum of the areas" if sheet.areas else "the smaller"
        return sheet.add_catch(sum(catches.values()), abundance.units, how)

    def _remark(self, sheet: Worksheet) -> None:
        each = [area for area in (self.east, self.west) if area]
        if not each:
            sheet.notes.append(
                "The stock is taken as one area. The State sets a TAC on each side of 166 degrees "
                "W; give east.mmb_share and east.preferred_share for that."
            )
        elif any(isinstance(area.mmb_share, float) and not area.mean_mmb for area in each):
            sheet.notes.append(
                "One mmb_share stands for every year, so the areas rise and fall together. Give "
                "one for each year to let an area close alone."
            )
        sheet.unconfirmed(
            "the whole of the 2020 text of 5 AAC 35.508, which was not read. Its numbers are from "
            "the department's scripts, and preferred_size and the size at maturity from no source"
        )
