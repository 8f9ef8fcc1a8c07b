"""Tag returns and molt increments."""

from lithodes.gmacs.convert.context import Conversion, Table
from lithodes.gmacs.convert.growth import periods_of
from lithodes.gmacs.convert.series import sex_of, unless_one

LOGNORMAL, _SIZES, CLASSES, GAMMA = 1, 2, 3, 4
_LINEAR = 1


def growth_data(work: Conversion) -> Table:
    kind = work.data.growth_type
    if not kind or not work.data.growth:
        return {}
    return {"tags": _tags(work)} if kind in (_SIZES, CLASSES) else {"increments": _increments(work)}


def _tags(work: Conversion) -> Table:
    size = work.class_size if work.data.growth_type == CLASSES else float
    periods = [periods_of(work, growth) for growth in work.control.biology.processes["growth"]]
    for row in work.data.growth:
        first_years = periods[row["sex"].whole(1, len(periods)) - 1]
        matrix = row["matrix"].whole(1, len(first_years))
        work.add_row(
            "tags",
            row["release"],
            fleet=work.fleet(row["fleet"]),
            year=int(row["year"]),
            sex=sex_of(work, row),
            release_size=size(row["release"]),
            recapture_size=size(row["recapture"]),
            years_at_liberty=row["years at liberty"].whole(1),
            count=row["count"].whole(0),
            growth_year=first_years[matrix - 1] if matrix > 1 else None,
        )
    return unless_one("weight", work.control.tag_weight)


def _increments(work: Conversion) -> Table:
    kind, version = work.data.growth_type, work.model.version
    for row in work.data.growth:
        row["sex"].whole(1, len(work.sexes))
        work.add_row(
            "increments",
            row["size"],
            sex=sex_of(work, row),
            premolt_size=row["size"].positive(),
            increment=row["increment"].positive(),
            cv=row["cv"].positive() if kind == LOGNORMAL else None,
        )
    table: Table = {} if kind == LOGNORMAL else {"likelihood": "gamma"}
    growth = [one.controls for one in work.control.biology.processes["growth"]]
    forms = [0 if one["type"] in (5, 6, 7) else one["increment type"] for one in growth]
    if not version.fits_increments or forms[0] not in (
        (_LINEAR,) if kind == LOGNORMAL else (_LINEAR, 4, 5)
    ):
        work.note(
            f"The molt increments have a weight of zero, since GMACS {version} leaves them out "
            "of this model. Set increments.weight to fit them."
        )
        return table | {"weight": 0.0}
    if len(set(forms)) > 1:
        option = "molt increments for sexes with different increment types, which GMACS mixes up"
        raise growth[1]["increment type"].unsupported(option)
    return table | (
        unless_one("weight", work.control.tag_weight) if version.weighs_increments_as_tags else {}
    )
