"""From hauls and specimens to mature male biomass in tonnes, year by year.

The steps are those of "Pribilof Islands Golden King Crab Tier 4 Calculations" (Daly and Jackson).
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from statistics import fmean, stdev, variance
from typing import TypeAlias

from lithodes import Finding, InputError, Survey, SurveyModel
from lithodes.kinds import Place, Row, Severity, Step, Stock, Worksheet, listed
from lithodes_plugins.models.survey import slips
from lithodes_plugins.models.survey.protocol import AreaSweptSettings
from lithodes_plugins.models.survey.stratified import Stratum, needed, stratify
from lithodes_plugins.models.survey.tables import (
    FEMALE,
    MALE,
    HaulCatchRow,
    HaulId,
    HaulRow,
    OfHaul,
    SpecimenRow,
    StratumRow,
)

_MAX_SURVEYS = 300
_Tonnes: TypeAlias = Mapping[HaulId, float]


def _named(hauls: Iterable[HaulId]) -> str:
    return listed(f"{year} haul {haul}" for year, haul in hauls)


class AreaSwept:
    def __init__(
        self, stock: Stock[SurveyModel], settings: AreaSweptSettings, sheet: Worksheet
    ) -> None:
        self._stock, self._settings = stock, settings
        self._steps, self._notes, self._findings = sheet.steps, sheet.notes, sheet.findings
        hauls, smoother = stock.rows(HaulRow), stock.settings.smoother
        self._place = Place(hauls[0].place.file)
        self._known = {haul.haul_id for haul in hauls}
        if failed := [one for one in hauls if one.has_failed and smoother.covers(one.year)]:
            message = (
                f"Failed hauls are left out, with their crab: {_named(o.haul_id for o in failed)}."
            )
            self._say("failed_left_out", "note", message, HaulRow, failed)
        sheet.notes += smoother.notes_on_years(haul.year for haul in hauls)
        by_year = defaultdict(list)
        for haul in filter(lambda haul: smoother.covers(haul.year) and not haul.has_failed, hauls):
            by_year[haul.year].append(haul)
        if not 0 < len(by_year) <= _MAX_SURVEYS:
            problem = f"the chosen years should hold from 1 to {_MAX_SURVEYS} surveys"
            raise InputError(problem, self._place, "year")
        self._strata = {year: self._stratified(year, by_year[year]) for year in sorted(by_year)}
        used = [haul for year in self._strata.values() for one in year for haul in one.hauls]
        sheet.notes.append(f"Used {len(used):,} of the {len(hauls):,} rows of hauls.")
        self._findings += [*slips.in_strata(stock.rows(StratumRow)), *slips.in_hauls(used)]
        self._unmeasured = self._strata.keys() & settings.mature_share_years
        self._measured = self._strata.keys() - self._unmeasured
        sampled = (*stock.rows(SpecimenRow), *stock.rows(HaulCatchRow))
        if lost := {one.year for one in sampled if smoother.covers(one.year)} - by_year.keys():
            message = f"Years with crab records but no hauls: {listed(sorted(lost))}."
            self._findings.append(Finding("years_without_hauls", "doubt", message, HaulRow.table))

    def _say(
        self, code: str, severity: Severity, message: str, table: type[Row], rows: Iterable[OfHaul]
    ) -> None:
        years = {row.year for row in rows}
        year = years.pop() if len(years) == 1 else None
        self._findings.append(Finding(code, severity, message, table.table, year=year))

    def surveys(self) -> list[Survey]:
        mature, every_crab = self._from_specimens()
        figures = {year: self._total(year, mature) for year in self._measured}
        if self._unmeasured:
            figures |= self._from_mature_share(mature, every_crab)
        self._check_catches(every_crab)
        surveys = []
        for year, (biomass, its_variance) in sorted(figures.items()):
            cv = math.sqrt(its_variance) / biomass if biomass else 0.0
            if (decimals := self._settings.decimals) is not None:
                biomass, cv = round(biomass, decimals), round(cv, decimals)
            causes = [
                one
                for one in self._findings
                if one.year in (year, None) and one.table == SpecimenRow.table
            ]
            if not biomass and causes and self._stock.settings.smoother.zeros == "refuse":
                problem = f"the survey of {year} is zero, which has no logarithm. {causes[0]}"
                raise InputError(problem, self._place)
            surveys.append(Survey(year, biomass, cv, self._place))
        return surveys

    def _stratified(self, year: int, hauls: list[HaulRow]) -> list[Stratum]:
        if year in self._settings.good_hauls_only:
            hauls = [one for one in hauls if needed(one, "performance", "good_hauls_only") == 0]
        if unswept := [one for one in hauls if not one.swept_km2]:
            if len(unswept) == len(hauls):
                problem = "give distance_km and net_width_m, or area_swept_km2"
                raise InputError(problem, hauls[0].place)
            names = _named(one.haul_id for one in unswept)
            message = f"Hauls with no distance or net width are left out, with their crab: {names}."
            self._say("hauls_without_area", "doubt", message, HaulRow, unswept)
        strata = stratify(self._stock, self._settings, [one for one in hauls if one.swept_km2])
        if not any(one.hauls for one in strata):
            raise InputError(f"no haul of {year} is in the chosen area", self._place, "year")
        for count, remark in enumerate(("no haul add no biomass", "one haul add no variance")):
            if thin := [one.name for one in strata if len(one.hauls) == count]:
                message = f"In {year}, strata with {remark}: {listed(thin)}."
                self._findings.append(
                    Finding("thin_strata", "doubt", message, HaulRow.table, year=year)
                )
        return strata

    def _total(self, year: int, tonnes: _Tonnes) -> tuple[float, float]:
        biomass, variances = zip(*(one.estimate(tonnes) for one in self._strata[year]), strict=True)
        return sum(biomass), sum(variances)

    def _from_specimens(self) -> tuple[_Tonnes, _Tonnes]:
        """The weight of mature males in each haul, and of all crab."""
        settings = self._settings
        rows = [row for row in self._stock.rows(SpecimenRow) if row.year in self._measured]
        self._without_specimens(self._measured - {row.year for row in rows})
        weights = {MALE: settings.male_weight, FEMALE: settings.female_weight}
        mature: dict[HaulId, float] = defaultdict(float)
        every_crab: dict[HaulId, float] = defaultdict(float)
        usable, unusable = [], []
        # A row of blanks marks a haul with no crab, as a sampling factor of zero does.
        crab = [r for r in rows if r.sampling_factor or (r.sampling_factor is None and r.length_mm)]
        for row in crab:
            length, curve = row.length_mm or 0.0, weights.get(row.sex or 0)
            if not curve or not 0 < length <= settings.longest_mm:
                unusable.append(row)
                continue
            usable.append(row)
            tonnes = (row.sampling_factor or 1.0) * curve.a * length**curve.b / 1e6
            every_crab[row.haul_id] += tonnes
            if row.sex == MALE and length >= settings.mature_length_mm:
                mature[row.haul_id] += tonnes
        used = self._hauls_used(self._measured)
        usable, unusable = ([r for r in own if r.haul_id in used] for own in (usable, unusable))
        self._notes.append(
            f"Used {len(usable):,} of the {len(self._stock.rows(SpecimenRow)):,} rows of specimens."
        )
        self._findings += slips.in_specimens(usable, unusable, settings.mature_length_mm)
        self._warn_of_strays("Specimens", crab)
        return mature, every_crab

    def _without_specimens(self, years: Set[int]) -> None:
        """Such a survey caught nothing, unless its catches say that its crab went unmeasured."""
        if weighed := years & {row.year for row in self._stock.rows(HaulCatchRow) if row.wt_kg}:
            problem = f"list {listed(sorted(weighed))} here, or give specimens for every other year"
            raise self._stock.fault("area_swept.mature_share_years", problem)
        for year in sorted(years):
            message = (
                f"{year} has hauls and no specimens, so it is taken as a survey that caught "
                "nothing. If its crab were not measured, list it in mature_share_years."
            )
            if self._stock.settings.smoother.zeros == "refuse":
                problem = f"{message} If it did, choose drop, or replace with a small biomass"
                raise self._stock.fault("smoother.zeros", problem)
            self._findings.append(
                Finding("year_without_specimens", "doubt", message, SpecimenRow.table, year=year)
            )

    def _from_mature_share(
        self, mature: _Tonnes, every_crab: _Tonnes
    ) -> dict[int, tuple[float, float]]:
        shares = {
            year: self._total(year, mature)[0] / total
            for year in sorted(self._measured)
            if (total := self._total(year, every_crab)[0])
        }
        least = 2 if self._settings.share_variance else 1
        if len(shares) < least:
            problem = f"the share needs {least} or more other surveys with measured crab"
            raise self._stock.fault("area_swept.mature_share_years", problem)
        share = fmean(shares.values())
        self._steps += [Step(f"Mature share, {year}", one) for year, one in shares.items()]
        spread = f"; SD {stdev(shares.values()):.2f}" if len(shares) > 1 else ""
        how = f"times total biomass in {listed(sorted(self._unmeasured))}{spread}"
        self._steps.append(Step("Mean mature share", share, how=how))
        of_share = variance(shares.values()) / len(shares) if self._settings.share_variance else 0.0
        caught, figures = self._from_catches(), {}
        for year in self._unmeasured:
            totals = [one.estimate(caught) for one in self._strata[year]]
            # The variance of a product, stratum by stratum as the authors' script has it.
            figures[year] = (
                share * sum(total for total, _ in totals),
                sum(total**2 * of_share + own * (share**2 + of_share) for total, own in totals),
            )
        return figures

    def _from_catches(self) -> _Tonnes:
        rows = [row for row in self._stock.rows(HaulCatchRow) if row.year in self._unmeasured]
        if lacking := self._unmeasured - {row.year for row in rows if row.wt_kg is not None}:
            problem = f"the catch table has no wt_kg in {listed(sorted(lacking))}"
            raise self._stock.fault("area_swept.mature_share_years", problem)
        self._warn_of_strays("Catches", [row for row in rows if row.wt_kg])
        caught = {row.haul_id: (row.wt_kg or 0.0) / 1000 for row in rows}
        if absent := sorted(self._hauls_used(self._unmeasured) - caught.keys()):
            message = f"Hauls with no row of catch count as empty: {_named(absent)}."
            self._findings.append(
                Finding("hauls_without_catch", "doubt", message, HaulCatchRow.table)
            )
        return caught

    def _hauls_used(self, years: Iterable[int]) -> set[HaulId]:
        return {haul.haul_id for year in years for one in self._strata[year] for haul in one.hauls}

    def _warn_of_strays(self, what: str, rows: Sequence[OfHaul]) -> None:
        if strays := dict.fromkeys(row.haul_id for row in rows if row.haul_id not in self._known):
            message = f"{what} with no haul record are left out: {_named(strays)}."
            self._findings.append(Finding("records_without_haul", "doubt", message, rows[0].table))

    def _check_catches(self, every_crab: _Tonnes) -> None:
        """Crab that were weighed and never measured would pass for an empty haul."""
        used = self._hauls_used(self._measured)
        catches = [row for row in self._stock.rows(HaulCatchRow) if row.haul_id in used]
        self._findings += slips.in_catches(catches, every_crab)
        unmeasured = [
            f"{row.year} haul {row.haul} ({row.wt_kg:g} kg)"
            for row in catches
            if row.wt_kg and row.haul_id not in every_crab
        ]
        if unmeasured:
            message = f"Hauls with a catch but no specimens count as empty: {listed(unmeasured)}."
            self._findings.append(
                Finding("hauls_without_specimens", "doubt", message, SpecimenRow.table)
            )
