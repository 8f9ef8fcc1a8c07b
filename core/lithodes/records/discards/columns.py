"""The tables from which discards are estimated."""

from lithodes.files.input_table import InputTable

_YEAR = "The year. The column may also be headed `season`."
_SIZE = "The size class, in mm, as the size_classes table has it."
_LANDED = {
    "year": _YEAR,
    "pot_lifts": "The whole fleet's pot lifts.",
    "retained": "The crab that it landed.",
    "retained_lb": "The pounds that it landed.",
}
_BY_SIZE = {
    "year": _YEAR,
    "size_class_mm": _SIZE,
    "proportion": "The share of the year's crab in that class. A year's must add up to one.",
}

TABLES = {
    "observer": InputTable(
        "What observers saw, with a row for each year or for each pot. Only the columns that the "
        "chosen methods use are needed.",
        {
            "year": _YEAR,
            "pot_lifts": "The pots observed. Leave it out if each row is one pot.",
            "sublegal": "The sublegal males caught, all of which count as discarded.",
            "legal_discarded": "The legal males that were put back.",
            "legal_retained": "The legal males that were kept.",
            "discarded_lb": "The weight of the sublegal and legal discards, in pounds.",
            "retained_lb": "The weight of the crab that were kept, in pounds.",
            "female": "The females caught. It may be given, and is not counted.",
            "performance": "Optional. A pot with a value below zero failed, and is left out.",
        },
    ),
    "tickets": InputTable(
        "The fleet's fish tickets, with a row for each year. The last three columns are needed "
        "only by LNR2 and Sub2.",
        {
            **_LANDED,
            "sampled_pot_lifts": "The pot lifts of the fishermen who carried observers.",
            "sampled_retained": "The crab that they landed.",
            "sampled_retained_lb": "The pounds that they landed.",
        },
    ),
    "unobserved": InputTable("Fish tickets of further years, which had no observers.", _LANDED),
    "discard_sizes": InputTable("The sizes of the discarded crab.", _BY_SIZE),
    "trawl_sizes": InputTable("The sizes of crab in a trawl survey, for `trawl`.", _BY_SIZE),
    "size_classes": InputTable(
        "The size classes, which either table of sizes needs.",
        {
            "size_class_mm": "A size that names the class, in mm.",
            "mean_weight_lb": "The weight of one crab, in pounds.",
            "selectivity": "The fishery's selectivity, from 0 to 1, for `trawl`.",
            "retention": "The share of caught crab that are kept, for `trawl`.",
        },
    ),
}
