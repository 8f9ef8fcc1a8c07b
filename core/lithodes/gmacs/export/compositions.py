"""Size compositions. GMACS has a matrix for each of the rows that a sample joins."""

from dataclasses import dataclass
from typing import Any

from lithodes.gmacs.control_file import COMPOSITION_CONTROLS
from lithodes.gmacs.convert.compositions import LIKELIHOODS, PERFECT_FIT, TAKEN
from lithodes.gmacs.convert.series import COMPONENTS, MATURITIES
from lithodes.gmacs.data_file import COMPOSITION
from lithodes.gmacs.export.context import Export, code_of
from lithodes.gmacs.export.indices import index_names
from lithodes.gmacs.export.lines import Line, Phase, constant, idle, write_lines
from lithodes.gmacs.export.text import Text
from lithodes.gmacs.versions import Layout
from lithodes.stocks.length_based.fleets import CompositionSeries
from lithodes.stocks.length_based.lookups import composition_samples
from lithodes.stocks.length_based.tables import CompositionRow


@dataclass(frozen=True)
class _Joined:
    """The samples of one series whose rows are alike in number, width and catchability."""

    name: str
    samples: list[list[CompositionRow]]

    @property
    def parts(self) -> list[str]:
        count = len(self.samples[0])
        return [f"{self.name}[{at + 1}]" if count > 1 else self.name for at in range(count)]


def _joined(work: Export) -> list[_Joined]:
    found: dict[tuple[object, ...], _Joined] = {}
    for name, samples in composition_samples(work.stock).items():
        for sample in samples:
            shape = ((work.sex(row.sex), row.catchability_of) for row in sample)
            found.setdefault((name, *shape), _Joined(name, [])).samples.append(sample)
    return list(found.values())


def write_compositions(work: Export, text: Text) -> None:
    frames: list[tuple[str, tuple[list[float], ...]]] = []
    for joined in _joined(work):
        by_part = zip(*(_rows(work, sample) for sample in joined.samples), strict=True)
        frames += zip(joined.parts, by_part, strict=True)
    text.heading("Size compositions")
    text.comment(f"Types: {COMPONENTS}. Shell: 0 all, 1 new, 2 old. Maturity: as for indices.")
    text.line([0], "format, with codes in every row")
    text.line([len(frames)], "number of matrices")
    text.line([len(rows) for _, rows in frames], "rows in each")
    text.line([len(rows[0]) - len(COMPOSITION) for _, rows in frames], "size classes in each")
    for name, rows in frames:
        text.comment(f"compositions.{name}")
        text.comment(f"{', '.join(COMPOSITION)}, and each size class")
        text.matrix(rows)


def _rows(work: Export, sample: list[CompositionRow]) -> list[list[float]]:
    """GMACS multiplies each joined row by its sample size, so each is divided by it here."""
    counts = [row.by_size[: len(work.settings.sizes_of(row.sex))] for row in sample]
    sizes = [row.sample_size for row in sample]
    if any(any(values) and not size for size, values in zip(sizes, counts, strict=True)):
        sizes = [sum(sizes) * sum(values) / sum(map(sum, counts)) for values in counts]
    if len(set(sizes)) > 1:
        counts = [
            tuple(one * sum(sizes) / size if size else 1.0 for one in values)
            for size, values in zip(sizes, counts, strict=True)
        ]
    rows = []
    for row, size, values in zip(sample, sizes, counts, strict=True):
        path = f"compositions.{row.series}"
        unseen = "shell" if work.has_maturity and work.sex(row.sex) else "maturity"
        if getattr(row, unseen) != "all":
            work.refuse(f"{path}.{unseen}", "GMACS ignores this in a model of this kind")
        if row.timing or row.delay:
            work.refuse(path, "GMACS has no timing or delay for a composition")
        cells = {
            **work.where(row),
            "type": code_of(row.component, COMPONENTS) or 0,
            "shell": ("all", "new", "old").index(row.shell),
            "maturity": code_of(row.maturity, MATURITIES) or 0,
            "sample size": size,
        }
        rows.append([*(cells[column] for column in COMPOSITION), *values])
    return rows


def write_weighting(work: Export, text: Text) -> None:
    columns, names, lines, indices = [], [], [], index_names(work)
    for number, joined in enumerate(_joined(work), start=1):
        series = work.settings.compositions[joined.name]
        likelihood, line = _likelihood(work, series.likelihood, f"compositions.{joined.name}")
        _check(work, series, joined)
        lines.append(line)
        names += joined.parts
        for row in joined.samples[0]:
            lender = row.catchability_of
            columns.append(
                {
                    "likelihood": likelihood,
                    "tail compression": series.tail_compression is not None,
                    "tail share": series.tail_compression or 0.0,
                    "aggregator": number,
                    "prediction": code_of(series.taken, TAKEN) or 0,
                    "lambda": series.sample_size_factor,
                    "emphasis": series.weight,
                    "survey for catchability": indices.index(lender) + 1
                    if lender in indices
                    else 0,
                }
            )
    text.heading("Controls of size compositions")
    text.comment(f"A column for each matrix: {' '.join(names)}")
    rows = ([column[row] for column in columns] for row in COMPOSITION_CONTROLS)
    text.matrix(rows, COMPOSITION_CONTROLS)
    write_lines(work, text, "log_vn", lines)


def _check(work: Export, series: CompositionSeries, joined: _Joined) -> None:
    path = f"compositions.{joined.name}"
    if series.by_f and not work.version.weighs_compositions_by_f:
        work.refuse(f"{path}.by_f", f"GMACS {work.version} has no such setting")
    if work.has_maturity and series.taken == "during_season" and not series.as_if_mature:
        work.refuse(f"{path}.as_if_mature", "in GMACS, it is true for a sample of a catch")


def _likelihood(work: Export, formula: Any, owner: str) -> tuple[int, Line]:
    path = f"{owner}.likelihood"
    if getattr(formula, "constant", None) == "perfect_fit" and work.layout.since(
        Layout.EFFORT_OPTION
    ):
        # Its offset depends on the version, and reading back shows whether it is this one's.
        return PERFECT_FIT, constant(work, formula.log_multiplier, path, Phase.FINE, "exp")
    for code, (name, key) in LIKELIHOODS.items():
        if code and name == formula.name:
            # The multinomial's two constants differ by a constant, since only one can be estimated.
            work.only(formula, path, key, "constant")
            return code, constant(work, getattr(formula, key), f"{path}.{key}", Phase.FINE, "exp")
    work.refuse(path, f"GMACS has no {formula.name} likelihood")
    return 1, idle(work, 1.0, path)
