"""The tables from which catch at size is worked out."""

from lithodes.files.input_table import InputTable

_YEAR = "The year. The column may also be headed `season`."
_ADDS_UP = (
    "Optional. With this column, or `trip`, `date` or `landing_date`, a vessel may have several "
    "rows in a year, which are added."
)

TABLES = {
    "samples": InputTable(
        "The crab that were measured, with a row for each crab or for each size.",
        {
            "year": _YEAR,
            "vessel": "The vessel that caught them. Pooled weighting needs none.",
            "size": "Their size, in mm.",
            "count": "How many crab the row stands for. Leave it out if each row is one crab.",
            "date": "The day of the sample, for a sample size in `vessel_days`.",
            "trip": "The trip, for a sample size in `trips` or a bootstrap of them.",
            "pot": "The pot's number within its vessel, trip and date, for a bootstrap of pots.",
            "sex": "Optional. Several sexes are counted together, with a finding, unless `keep` "
            "chooses one.",
        },
    ),
    "catches": InputTable(
        "The catch of every vessel, sampled or not.",
        {
            "year": _YEAR,
            "vessel": "The vessel, as the samples name it.",
            "catch": "Its catch, in crab.",
            "ticket": _ADDS_UP,
        },
    ),
    "pots": InputTable(
        "The pots that observers counted, for the total catch.",
        {
            "year": _YEAR,
            "crab": "The crab in them, of the same kinds as were measured.",
            "pot_lifts": "How many pots the row stands for. Leave it out if each row is one pot.",
            "performance": "Optional. A pot with a value below zero failed, and is left out.",
        },
    ),
    "effort": InputTable(
        "The fleet's effort, for the total catch.",
        {
            "year": _YEAR,
            "pot_lifts": "The pot lifts of the fleet, or of the row's vessel.",
            "vessel": "Optional. The vessel, if each has its own row.",
            "ticket": _ADDS_UP,
        },
    ),
}
