"""The GMACS versions that we can read, and where their mathematics differ."""

from dataclasses import dataclass
from enum import Enum
from string import ascii_lowercase

from lithodes.errors import InputError, Place, UnsupportedOptionError

_SERIES = "2.20."
_OLDEST, _NEWEST = 14, 37


class Layout(Enum):
    """An arrangement of the files: its first release, its last, and the newest that we checked."""

    NO_TAIL_SHARES = (14, 14, 14)
    TAIL_SHARES = (15, 26, 22)
    INDEX_IDS = (29, 31, 31)
    TREATMENTS = (32, 32, 32)
    GROWTH_SWITCH = (33, 36, 34)
    EFFORT_OPTION = (37, 37, 37)

    def __str__(self) -> str:
        first, _, checked = map(Version, self.value)
        return str(first) if first == checked else f"{first} to {checked}"

    def since(self, other: "Layout") -> bool:
        return self.value >= other.value

    def version(self, asked: "Version | None", control: Place) -> "Version":
        """Files do not say their version, so the default is the newest that has their layout."""
        _, last, checked = self.value
        if asked and asked.release > last:
            raise InputError(f"this file is laid out for GMACS {self}, not {asked}", control)
        return asked or Version(checked)

    def other_mathematics(self, used: "Version") -> list["Version"]:
        """The last release of each run with the same mathematics, newest first."""
        first, last, _ = self.value
        by_traits = {one.traits: one for one in map(Version, range(first, last + 1))}
        return [one for traits, one in reversed(by_traits.items()) if traits != used.traits]


@dataclass(frozen=True)
class Version:
    release: int
    """The last part of the number: 22 for 2.20.22."""

    def __str__(self) -> str:
        return f"{_SERIES}{self.release}"

    @classmethod
    def named(cls, name: str) -> "Version":
        for release in range(_OLDEST, _NEWEST + 1):
            if name.rstrip(ascii_lowercase) == f"{_SERIES}{release}":
                return cls(release)
        known = f"{cls(_OLDEST)} to {cls(_NEWEST)}"
        raise UnsupportedOptionError(f"GMACS version {name!r} is not one of {known}")

    @property
    def traits(self) -> tuple[bool, ...]:
        """Its answers to all the questions below."""
        names = [name for name, one in vars(Version).items() if isinstance(one, property)]
        return tuple(getattr(self, name) for name in names if name != "traits")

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
