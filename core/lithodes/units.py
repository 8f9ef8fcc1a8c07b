"""Units of weight and of numbers of crab, by the words that people use for them."""

KILOGRAMS_PER_POUND = 0.45359237

_KILOGRAMS = {
    "g": 1e-3,
    "kg": 1.0,
    "t": 1e3,
    "kt": 1e6,
    "lb": KILOGRAMS_PER_POUND,
    "thousand_lb": 1e3 * KILOGRAMS_PER_POUND,
    "million_lb": 1e6 * KILOGRAMS_PER_POUND,
}
_CRAB = {"ones": 1.0, "thousands": 1e3, "millions": 1e6}
_OTHER_SPELLINGS = {
    "mt": "t",
    "tonnes": "t",
    "1000_mt": "kt",
    "1000_t": "kt",
    "lbs": "lb",
    "1000_lb": "thousand_lb",
    "1000_lbs": "thousand_lb",
    "million_lbs": "million_lb",
    "1s": "ones",
    "1000s": "thousands",
}


def _size_of(unit: str, known: dict[str, float]) -> float:
    word = unit.lower()
    try:
        return known[_OTHER_SPELLINGS.get(word, word)]
    except KeyError:
        raise ValueError(f"unknown unit {unit!r}; use one of {', '.join(known)}") from None


def kilograms_in(unit: str) -> float:
    return _size_of(unit, _KILOGRAMS)


def crab_in(unit: str) -> float:
    return _size_of(unit, _CRAB)
