"""The biomass that the snow and Tanner crab strategies start from, by any of three inputs."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from lithodes import Finding
from lithodes.kinds import Abundance, Census, Worksheet, each_year, listed
from lithodes.maths import Array, Value
from lithodes_plugins.harvest_strategies.chionoecetes import Amounts, Chionoecetes, Males, Shares

ByYear: TypeAlias = Mapping[int, Value]

_WORDS = {
    "model_population": "the model's population",
    "model_survey": "the model as the survey sees it",
    "survey": "the survey's own estimates",
}


class Counts:
    """A strategy's inputs, as each year opens. `year` is the one that the TAC is for."""

    def __init__(self, strategy: Chionoecetes, abundance: Abundance, sheet: Worksheet) -> None:
        if "female" not in abundance.opening.numbers:
            raise ValueError("it needs a model of both sexes")
        self._strategy, self._abundance, self._sheet = strategy, abundance, sheet
        self._unit = abundance.units.biomass
        self._biomass = dict(abundance.past_biomass())
        self._first_coming = max(self._biomass) + 1
        for census in (*abundance.since, abundance.opening):
            self.year = max(self._biomass) + 1
            self._biomass[self.year] = Census(
                self._weighed(census.numbers), self._weighed(census.mature)
            )
        self.words = _WORDS[strategy.input]
        sheet.notes.append(f"The input is {self.words} (input = {strategy.input}).")

    def _weighed(self, numbers: Mapping[str, Array]) -> dict[str, Array]:
        return {sex: count * self._abundance.weight[sex] for sex, count in numbers.items()}

    def _seen(self, sex: str, year: int, biomass: Array) -> Value:
        if self._strategy.input == "model_survey":
            survey = self._abundance.survey(sex, self._strategy.survey)
            biomass = biomass * survey.sees[min(year, self._first_coming)]
        return biomass.sum(axis=-1)

    def _name_survey(self, sex: str) -> None:
        series = self._abundance.survey(sex, self._strategy.survey).series
        self._note(f"The survey of {sex}s is {', then '.join(series)}.")

    def _note(self, note: str) -> None:
        if note not in self._sheet.notes:
            self._sheet.notes.append(note)

    def mature(self, sex: str, given: Amounts | None, from_size: float | None = None) -> ByYear:
        """The survey's estimates that are `given` replace those of the stock's index."""
        if self._strategy.input == "survey":
            own = {} if given is None else self.by_year(given)
            indexed = self._abundance.survey(sex, self._strategy.survey).mature_biomass
            if indexed.keys() - own.keys():
                self._name_survey(sex)
            return {**indexed, **own}
        if self._strategy.input == "model_survey":
            self._name_survey(sex)
        reaching = None if from_size is None else self._abundance.from_size(from_size)
        return {
            year: self._seen(
                sex, year, one.mature[sex] if reaching is None else one.numbers[sex] * reaching
            )
            for year, one in self._biomass.items()
        }

    def by_year(self, given: Amounts) -> dict[int, float]:
        if isinstance(given, dict):
            return given
        self._note(f"Estimates that are given without a year are taken as those of {self.year}.")
        return {self.year: given}

    def preferred(self, given: Amounts | None) -> ByYear:
        if given is not None:
            return self.by_year(given)
        reaching = self._abundance.from_size(self._strategy.preferred_size)
        males = self._biomass[self.year].numbers["male"] * reaching
        return {self.year: self._seen("male", self.year, males)}

    def now(self, series: ByYear, setting: str) -> Value:
        if self.year not in series:
            raise ValueError(
                f"it has no survey estimate of {setting} for {self.year}; give one, as with "
                f"--set {setting}=20, or use another input"
            )
        return series[self.year]

    def mean(self, series: ByYear, years: tuple[int, int], name: str, area: str = "") -> Value:
        """A year without a survey is left out, but the reference years must have been reached."""
        known = [year for year in each_year(years) if year in series]
        if not known or years[0] < min(series) or years[1] > max(series):
            raise ValueError(
                f"{area}{name} is known from {min(series)} to {max(series)}, which does not cover "
                f"{years[0]} to {years[1]}; choose other reference_years, or give {area}mean_{name}"
            )
        if missing := [year for year in each_year(years) if year not in series]:
            self._sheet.notes.append(
                f"The mean of {area}{name} has no survey of {listed(missing)}."
            )
        return np.mean([series[year] for year in known], axis=0)

    def share(self, shares: Shares, setting: str, year: int | None = None) -> float:
        """The latest share stands for later years."""
        year = year or self.year
        if not isinstance(shares, dict):
            return shares
        if year in shares:
            return shares[year]
        if not shares or year < max(shares):
            raise ValueError(f"{setting} has no value for {year}")
        if year == self._first_coming:
            message = f"{setting} has no value for {year}, so that of {max(shares)} is used."
            self._sheet.findings.append(Finding("share_carried_on", "doubt", message, year=year))
        return shares[max(shares)]

    def catch(self, rate: Value, mmb: Value, preferred: Value, males: Males, area: str) -> Value:
        """The smaller of the rate on MMB and the cap on the preferred males that would be kept."""
        strategy, add, unit = self._strategy, self._sheet.add, self._unit
        label = f"{area}: " if area else ""
        at_rate = add(f"{label}Catch at that rate", rate * mmb, unit)
        add(f"{label}Preferred males", preferred, unit, f"from {strategy.preferred_size:g} mm")
        shares = (
            strategy.old_shell_share if males.old_shell_share is None else males.old_shell_share
        )
        old = add(f"{label}Old-shell share", self.share(shares or 0.0, "old_shell_share"))
        cap = add(
            f"{label}Cap on preferred males",
            strategy.preferred_cap * preferred * (1 - old + strategy.old_shell_kept * old),
            unit,
            f"{strategy.preferred_cap:g} x (new shell + {strategy.old_shell_kept:g} x old shell)",
        )
        return np.minimum(at_rate, cap)
