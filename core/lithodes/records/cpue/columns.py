"""The tables from which an index of catch per unit effort is made."""

from lithodes.files.input_table import InputTable

TABLES = {
    "records": InputTable(
        "A row for each pot, haul or line of a fish ticket. The settings name its columns of "
        "catch, effort and terms.",
        {
            "year": "The year, unless the setting `year` names another column.",
            "performance": "Optional. A row with a value below zero failed, and is left out.",
            "simulated": "Optional. True in any row labels the result as a demonstration.",
        },
    ),
    "codes": InputTable(
        "Codes to replace, as by `map_codes`. It has just two columns, with headings of your own.",
        {
            "the first": "The old codes, headed as their column of the records is.",
            "the second": "The new codes, headed by the column that they make. Records whose code "
            "is not listed, or maps to a blank or `X`, are dropped.",
        },
    ),
    "blocks": InputTable(
        "The blocks of a `year_block` index.",
        {
            "block": "The block, as the records name it.",
            "weight": "Its area, in any one unit. The column may also be headed `area`.",
        },
    ),
    "knots": InputTable(
        "The knots of smooths.",
        {
            "each covariate": "Its knots, headed by its column of the records. The two covariates "
            "of a surface are paired by row, and other columns may end early."
        },
    ),
}
