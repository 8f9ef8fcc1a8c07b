"""The tables of a season's own records."""

from lithodes.files.input_table import InputTable

_VOID = (
    "Optional. `yes`, `true`, `1` or `x` removes the line or, with no `line`, all of that number. "
    "A `status` of `void`, `cancelled` or `deleted` does the same."
)

TABLES = {
    "landings": InputTable(
        "The season's fish tickets to date.",
        {
            "date": "The day of the landing.",
            "retained_lb": "The pounds landed.",
            "retained": "The crab landed. Advice needs it; a row without it still counts toward "
            "the TAC, and not toward the catch rate.",
            "pot_lifts": "The pots lifted. Advice needs it, in the same way.",
            "ticket": "Optional. The ticket's number, so that it counts once and can be corrected.",
            "line": "Optional. Where a ticket has several rows, each one's number.",
            "void": _VOID,
            "vessel": "Optional. Without it, a service's readers never see the catch to date.",
        },
    ),
    "observer": InputTable(
        "Observers' samples to date, which a model that fits total catch or discards needs. Count "
        "all crab caught, retained or not, of the sizes that the model has.",
        {
            "pot_lifts": "The pots sampled.",
            "legal": "The legal males in them.",
            "legal_lb": "Their weight, in pounds.",
            "sublegal": "The sublegal males in them.",
            "sublegal_lb": "Their weight, in pounds.",
            "female": "The females in them, if the model has females.",
            "female_lb": "Their weight, in pounds.",
            "sample": "Optional. The sample's number, so that it counts once and can be corrected. "
            "Beside a `ticket`, it is that ticket's line.",
            "void": _VOID,
            "vessel": "Optional. The vessel that was sampled.",
        },
    ),
}
