"""The GMACS versions that we can read, and where their mathematics differ."""

import re
from dataclasses import dataclass
from enum import Enum

from lithodes.errors import InputError, Place, UnsupportedOptionError

READ_WITH = "Read from GMACS files, with the mathematics of GMACS"
"""With the version, this is the first of the notes of such a stock."""

_SERIES_3 = 100
_RELEASES = (*range(14, 48), _SERIES_3 + 1)


@dataclass(frozen=True, order=True)
class Version:
    release: int
    """22 for 2.20.22, and 101 for 3.00.01."""
    letter: str = ""

    def __str__(self) -> str:
        series = "2.20" if self.release < _SERIES_3 else "3.00"
        return f"{series}.{self.release % _SERIES_3:02}{self.letter}"

    @classmethod
    def named(cls, name: str) -> "Version":
        for release in _RELEASES:
            if found := re.fullmatch(f"{re.escape(str(cls(release)))}([a-z]?)", name):
                return cls(release, found[1])
        known = f"{cls(_RELEASES[0])} to {cls(_RELEASES[-2])}, or {cls(_RELEASES[-1])}"
        raise UnsupportedOptionError(f"GMACS version {name!r} is not one of {known}")

    @property
    def traits(self) -> tuple[bool, ...]:
        """Its answers to all the questions below."""
        names = [name for name, one in vars(Version).items() if isinstance(one, property)]
        return tuple(getattr(self, name) for name in names if name != "traits")

    @property
    def has_additive_selectivity_deviations(self) -> bool:
        return self.release >= 29

    @property
    def compresses_to_a_share(self) -> bool:
        return self.release >= 15

    @property
    def has_dirichlet_multinomial(self) -> bool:
        return self.release >= 16

    @property
    def weighs_joined_rows(self) -> bool:
        """Each row of a joined composition is multiplied by its sample size."""
        return self.release >= 16

    @property
    def normalizes_joined_rows(self) -> bool:
        """Each row is made to sum to one before that."""
        return 16 <= self.release < 20

    @property
    def shares_tier_4_f(self) -> bool:
        """Before this, every directed fleet had the whole of gamma times M."""
        return self.release >= 18

    @property
    def fits_increments(self) -> bool:
        """Before this, molt increments were read and silently left out."""
        return self.release >= 22

    @property
    def weighs_increments_as_tags(self) -> bool:
        return self.release < 24

    @property
    def trims_compositions(self) -> bool:
        """Columns beyond a sex's last class are dropped from a labelled frame."""
        return self.release >= 24

    @property
    def fixes_a_lone_female_deviation(self) -> bool:
        return self.release >= 28

    @property
    def doubles_recruits_in_the_likelihood(self) -> bool:
        """With two sexes, their total is set against the mean for one."""
        return self.release in (30, 31)

    @property
    def has_random_walks(self) -> bool:
        """Before this, a walk never left its first step, and independent deviations doubled."""
        return self.release >= 32

    @property
    def logs_recruitment_blocks(self) -> bool:
        """The blocks of log mean R are the logs of the numbers on their lines."""
        return self < Version(34, "b")

    @property
    def mirrors_mortality_by_stage(self) -> bool:
        """Before this, a mirror's number counted shell conditions too."""
        return self >= Version(34, "c")

    @property
    def weighs_compositions_by_f(self) -> bool:
        """A fishery's composition is of its catch, so each sex counts by its own F."""
        return self.release >= 37

    @property
    def has_coarse_perfect_fit(self) -> bool:
        """Composition likelihood 7 adds 0.001 to each proportion, in place of 0.00001."""
        return self.release >= 45

    @property
    def compresses_empty_rows(self) -> bool:
        return self.release >= 45

    @property
    def swaps_catch_equations(self) -> bool:
        """The OFL counts a continuous season's catch as if instantaneous, and the reverse."""
        return self.release < _SERIES_3


class Layout(Enum):
    """An arrangement of the files: its first version, and the one whose mathematics we use."""

    OLDER = (Version(0), Version(0))
    """Only ever recognized, so that it can be named."""
    NO_TAIL_SHARES = (Version(14), Version(14))
    TAIL_SHARES = (Version(15), Version(22))
    INDEX_IDS = (Version(29), Version(31))
    TREATMENTS = (Version(32), Version(32))
    GROWTH_SWITCH = (Version(33), Version(34))
    MATURITY_DATA = (Version(35, "a"), Version(35, "a"))
    EFFORT_OPTION = (Version(35, "b"), Version(37))
    PROJECTED_YEARS = (Version(39), Version(39))
    ECONOMIC_YIELD = (Version(40), Version(45, "b"))
    DIMENSIONS_FIRST = (Version(_SERIES_3 + 1), Version(_SERIES_3 + 1))

    def __str__(self) -> str:
        first, usual = self.value
        return str(first) if first == usual else f"{first} to {usual}"

    @classmethod
    def of(cls, version: Version) -> "Layout":
        return [one for one in cls if one.value[0] <= version][-1]

    def since(self, other: "Layout") -> bool:
        return self.value >= other.value

    def version(self, asked: Version | None, control: Place) -> Version:
        """Files do not say their version. An older one's mathematics can be asked for."""
        if asked and not self.since(Layout.of(asked)):
            raise InputError(f"this file is laid out for GMACS {self}, not {asked}", control)
        return asked or self.value[1]

    def other_mathematics(self, used: Version) -> list[Version]:
        """The last release of each run with the same mathematics, newest first."""
        own = (one for one in map(Version, _RELEASES) if Layout.of(one) is self)
        by_traits = {one.traits: one for one in own}
        return [one for traits, one in reversed(by_traits.items()) if traits != used.traits]
