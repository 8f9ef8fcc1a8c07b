"""The tables that a spatio-temporal index takes beside its records."""

from lithodes.files.input_table import InputTable

_PLACE = {
    "x": "Its easting, in the records' unit. It is headed as in the records, or as `x`.",
    "y": "Its northing, likewise.",
}

TABLES = {
    "grid": InputTable(
        "The cells over which the map is summed. A column that is also a term, such as depth, "
        "gives each cell's own value.",
        {
            **_PLACE,
            "area": "Its area. The column may also be headed `cell_area`, `area_km2` or the like. "
            "Without one, each cell counts as one and the index is only relative.",
            "year": "Optional. With it, each year has its own rows.",
        },
    ),
    "vertices": InputTable(
        "The vertices of a mesh of your own. The `loc` of an R mesh serves as it is.",
        {**_PLACE, "vertex": "Optional. Its number; by default, rows are counted from one."},
    ),
    "triangles": InputTable(
        "The triangles of that mesh. The `graph$tv` of an R mesh serves as it is.",
        {"a, b, c": "The numbers of its three vertices. With just three columns, any names do."},
    ),
}
