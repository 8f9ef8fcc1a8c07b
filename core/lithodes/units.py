"""Units of weight and of numbers of crab, by the words that people use for them."""

from lithodes.spelling import did_you_mean

KILOGRAMS_PER_POUND = 0.45359237
TONNES_PER_MILLION_LB = 1e3 * KILOGRAMS_PER_POUND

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
_TONNES, _POUNDS = ("t", "mt", "tonne", "tonnes", "metric_tons"), ("lb", "lbs", "pounds")
_OTHER_SPELLINGS = {
    **dict.fromkeys(_TONNES, "t"),
    **dict.fromkeys(_POUNDS, "lb"),
    **{f"{many}_{one}": "kt" for many in ("1000", "thousand") for one in _TONNES},
    **{f"{many}_{one}": "thousand_lb" for many in ("1000", "thousand") for one in _POUNDS},
    **{f"{many}_{one}": "million_lb" for many in ("million", "millions") for one in _POUNDS},
    "1s": "ones",
    "1000s": "thousands",
}

WEIGHTS, NUMBERS = tuple(_KILOGRAMS), tuple(_CRAB)


def _size_of(unit: str, known: dict[str, float]) -> float:
    word = "_".join(unit.lower().replace(",", "").split())
    try:
        return known[_OTHER_SPELLINGS.get(word, word)]
    except KeyError:
        hint = did_you_mean(unit, [*known, *(k for k, v in _OTHER_SPELLINGS.items() if v in known)])
        raise ValueError(f"unknown unit {unit!r}; use one of {', '.join(known)}{hint}") from None


def kilograms_in(unit: str) -> float:
    return _size_of(unit, _KILOGRAMS)


def crab_in(unit: str) -> float:
    return _size_of(unit, _CRAB)
