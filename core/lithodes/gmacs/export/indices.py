"""Indices, with their catchability and extra CV."""

from lithodes.gmacs.control_file import CATCHABILITY, SCALAR_VARIATION
from lithodes.gmacs.convert import changes as theirs
from lithodes.gmacs.convert.indices import INDEX_TYPES
from lithodes.gmacs.convert.series import MATURITIES, MEASURES
from lithodes.gmacs.data_file import INDEX, INDEX_END_MARK
from lithodes.gmacs.export.catches import require_lognormal
from lithodes.gmacs.export.changes import Process, varying
from lithodes.gmacs.export.context import Export, code_of
from lithodes.gmacs.export.lines import Line, Phase, write_lines
from lithodes.gmacs.export.penalties import Penalties
from lithodes.gmacs.export.text import Text
from lithodes.gmacs.versions import Layout
from lithodes.kinds.parameters import Number
from lithodes.stocks.length_based.fleets import CatchSeries
from lithodes.stocks.length_based.lookups import by_series
from lithodes.stocks.length_based.tables import IndexRow

_CATCHABILITY = Process(
    theirs.RATE, Phase.SCALE, runs_a_year_on=True, has_relative_blocks=False, has_deviations=True
)
_EXTRA_CV = Process(
    theirs.EXTRA_CV, Phase.FINE, runs_a_year_on=True, has_relative_blocks=False, has_links=False
)
_UNDERSTOOD = (
    *CatchSeries.model_fields,
    *("maturity", "timing", "delay", "as_if_mature", "catchability", "extra_cv", "precision"),
)


def index_names(work: Export) -> list[str]:
    return list(by_series(work.stock.rows(IndexRow)))


def write_indices(work: Export, text: Text) -> None:
    frames, types = by_series(work.stock.rows(IndexRow)), []
    for name, rows in frames.items():
        _check(work, name, rows)
        types.append(code_of(rows[0].component, INDEX_TYPES) or 1)
    text.heading("Indices")
    text.comment(f"Types: {INDEX_TYPES}. Units: {MEASURES}. Maturity: 0 all, 1 mature, 2 immature.")
    text.line([0], "format, with codes in every row")
    text.line([len(frames)], "number of series")
    text.line(types, "type of each")
    text.line([sum(map(len, frames.values()))], "rows in all")
    has_ids = work.layout.since(Layout.INDEX_IDS)
    for number, (name, rows) in enumerate(frames.items(), start=1):
        text.comment(f"indices.{name}")
        cells = [
            {
                **work.where(row),
                **dict.fromkeys(("series", "id"), number),
                **{"observed": row.observed, "cv": row.cv, "timing": row.timing},
                "maturity": code_of(row.maturity, MATURITIES) or 0,
                "units": code_of(row.measure, MEASURES) or 0,
            }
            for row in rows
        ]
        text.table((*INDEX, "id") if has_ids else INDEX, cells)
    if has_ids:
        text.line([INDEX_END_MARK], "end of the indices")


def _check(work: Export, name: str, rows: list[IndexRow]) -> None:
    series, path = work.settings.indices[name], f"indices.{name}"
    work.only(series, path, *_UNDERSTOOD)
    require_lognormal(work, series, path)
    if {row.component for row in rows} not in ({"total"}, {"retained"}):
        work.refuse(f"{path}.component", "in GMACS an index is all total or all retained")
    if len(work.sexes) == 2 and any(row.sex == "all" for row in rows):
        work.refuse(f"{path}.sex", "GMACS miscounts an index of both sexes together")
    if not work.has_maturity and any(row.maturity == "immature" for row in rows):
        work.refuse(f"{path}.maturity", "GMACS has immature crab only in a model that matures them")
    if any(row.delay for row in rows):
        work.refuse(f"{path}.delay", "GMACS has no such setting")


def write_scalars(work: Export, penalties: Penalties, text: Text) -> None:
    names = index_names(work)
    for setting, vector, columns, process in (
        ("catchability", "survey_q", CATCHABILITY, _CATCHABILITY),
        ("extra_cv", "log_add_cv", SCALAR_VARIATION, _EXTRA_CV),
    ):
        owners: dict[int, int] = {}
        rows, lines = [], list[Line]()
        for number, name in enumerate(names, start=1):
            series, path = work.settings.indices[name], f"indices.{name}.{setting}"
            value = work.shared(getattr(series, setting))
            owner = owners.setdefault(id(value), number) if isinstance(value, Number) else number
            row = dict.fromkeys(columns, 0.0) | {"lambda": series.precision}
            if owner == number:
                main = varying(work, penalties, value, path, process)
                lines += [main, *main.extras]
                row |= main.cells
            rows.append(row | {"emphasis": series.weight, "mirror": owner * (owner != number)})
        for one in lines if process is _EXTRA_CV else ():
            if one.cells["prior type"] > 0:
                work.refuse(f"{one.path}.prior", "a prior on an extra CV has no effect in GMACS")
        text.heading(f"The {setting} of each index")
        text.table(columns, rows, names)
        write_lines(work, text, vector, lines)
