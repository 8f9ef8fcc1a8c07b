"""The GMACS versions that we can read, and where their mathematics differ."""

from dataclasses import dataclass

from lithodes.errors import InputError, Place, UnsupportedOptionError

_SERIES = "2.20."
OLDEST, NEWEST = 14, 22


@dataclass(frozen=True)
class Version:
    release: int
    """The last part of the number: 22 for 2.20.22."""

    def __str__(self) -> str:
        return f"{_SERIES}{self.release}"

    @classmethod
    def named(cls, name: str) -> "Version":
        for release in range(OLDEST, NEWEST + 1):
            if name == f"{_SERIES}{release}":
                return cls(release)
        known = f"{cls(OLDEST)} to {cls(NEWEST)}"
        raise UnsupportedOptionError(f"GMACS version {name!r} is not one of {known}")

    @classmethod
    def of_layout(cls, has_tail_shares: bool, asked: "Version | None", control: Place) -> "Version":
        """Files do not say their version, so the default is the newest that has their layout."""
        newest = cls(NEWEST if has_tail_shares else OLDEST)
        if asked and (asked.release > OLDEST) != has_tail_shares:
            raise InputError(f"this file is laid out for GMACS {newest}, not {asked}", control)
        return asked or newest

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


def newer_layout(place: Place, sign: str) -> UnsupportedOptionError:
    problem = f"{sign}, as in GMACS 2.20.29 and later"
    return UnsupportedOptionError(
        f"{problem}; Lithodes reads {Version(OLDEST)} to {Version(NEWEST)}", place
    )
