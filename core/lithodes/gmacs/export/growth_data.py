"""Tag returns and molt increments."""

from lithodes.gmacs.convert.growth_data import CLASSES, GAMMA, LOGNORMAL
from lithodes.gmacs.data_file import INCREMENT, TAG
from lithodes.gmacs.export.context import Export
from lithodes.gmacs.export.text import Row, Text
from lithodes.kinds.parameters import Block
from lithodes.kinds.settings import walk
from lithodes.stocks.length_based.tables import IncrementRow, TagRow


def write_growth_data(work: Export, text: Text) -> float:
    """Gives their emphasis."""
    settings, tags = work.settings, work.stock.rows(TagRow)
    increments = work.stock.rows(IncrementRow)
    if increments and not settings.increments.weight:
        work.note("The molt increments have a weight of zero, and are left out.")
        increments = ()
    kind, weight, rows = 0, 1.0, list[Row]()
    if tags:
        work.only(settings.tags, "tags", "weight")
        if increments:
            work.refuse("increments", "GMACS fits tags or molt increments, and not both")
        kind, weight, rows = CLASSES, settings.tags.weight, [_tag(work, row) for row in tags]
    elif increments:
        kind = GAMMA if settings.increments.likelihood == "gamma" else LOGNORMAL
        weight = settings.increments.weight
        if weight != 1 and not work.version.weighs_increments_as_tags:
            work.refuse("increments.weight", f"GMACS {work.version} gives them a weight of 1")
        cells = ((r.premolt_size, work.sex(r.sex), r.increment, r.cv or 1.0) for r in increments)
        rows = [dict(zip(INCREMENT, one, strict=True)) for one in cells]
    text.heading("Growth data")
    text.line([kind], f"type: 0 none, {CLASSES} tags by class, {LOGNORMAL} or {GAMMA} increments")
    text.line([len(rows)], "rows")
    text.table(TAG if tags else INCREMENT, rows)
    return weight


def _tag(work: Export, row: TagRow) -> Row:
    release, recapture = map(work.size_class, (row.release_size, row.recapture_size))
    if recapture < release or not row.count.is_integer():
        reason = "GMACS needs whole counts, and no crab back in a smaller class"
        work.refuse("the tags table", reason)
    return {
        **{"release": release, "recapture": recapture, "sex": work.sex(row.sex)},
        **{"years at liberty": row.years_at_liberty, "matrix": _matrix(work, row)},
        **{"fleet": work.fleet(row.fleet), "year": row.year, "count": row.count},
    }


def _matrix(work: Export, row: TagRow) -> int:
    """GMACS numbers the periods of growth in the order in which they begin."""
    if row.growth_year is None:
        return 1
    growth = work.settings.sexes[row.sex].growth
    blocks = [part.years for _, part in walk(growth) if isinstance(part, Block)]
    periods = [
        tuple(first <= year <= last for first, last in blocks)
        for year in range(work.first_year, row.growth_year + 1)
    ]
    return list(dict.fromkeys(periods)).index(periods[-1]) + 1
