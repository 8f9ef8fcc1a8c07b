"""Size compositions."""

from collections import Counter
from operator import itemgetter

from lithodes.gmacs.convert.context import Conversion, Table, logged, unique_names
from lithodes.gmacs.convert.indices import index_names
from lithodes.gmacs.convert.series import (
    COMPONENTS,
    MATURITIES,
    add_series,
    is_fitted,
    series_name,
    sex_of,
    unless_one,
    where,
)
from lithodes.gmacs.data_file import class_columns
from lithodes.gmacs.parameter_lines import Line
from lithodes.gmacs.tokens import Cell, Cells
from lithodes.gmacs.versions import Layout
from lithodes.results.findings import Case, about_cases

_IGNORED, _DIRICHLET_MULTINOMIAL = 0, 6
LIKELIHOODS = {
    _IGNORED: ("multinomial", "log_multiplier"),
    1: ("multinomial", "log_multiplier"),
    2: ("robust_normal", "log_multiplier"),
    5: ("dirichlet", "log_multiplier"),
    _DIRICHLET_MULTINOMIAL: ("dirichlet_multinomial", "log_theta"),
}
_DISCARD_OFFSET = 1e-8
PERFECT_FIT = 7
TAKEN = {1: "during_season", 2: "at_start"}


def compositions(work: Conversion) -> Table:
    controls = work.control.compositions
    joined: list[list[int]] = [[] for _ in work.control.sample_sizes]
    for at, own in enumerate(controls):
        parts = joined[int(own["aggregator"]) - 1]
        if parts and parts[-1] != at - 1:
            raise own["aggregator"].fault("compositions that are joined must be next to each other")
        parts.append(at)
    used = []
    for at, (parts, line) in enumerate(zip(joined, work.control.sample_sizes, strict=True)):
        if parts:
            used.append((parts, line))
        elif work.is_estimated(line.cells["phase"]):
            work.keep_unused(f"sample_size_{at + 1}", logged(work, line))
    firsts = [[work.data.compositions[at][0] for at in parts] for parts, _ in used]
    names = unique_names(
        series_name(work, rows, rows[0]["type"].means(COMPONENTS)) for rows in firsts
    )
    series = {}
    for name, (parts, line) in zip(names, used, strict=True):
        of_parts = [controls[at] for at in parts]
        settings = _composition_settings(work, of_parts, line)
        samples = _samples(work, [work.data.compositions[at] for at in parts])
        if work.model.version.weighs_compositions_by_f and settings["taken"] == "during_season":
            samples = _with_catch(work, name, samples)
            if any(_mixes_fs(work, sample) for sample in samples):
                settings["by_f"] = True
        rows = _composition_rows(work, samples, of_parts)
        if any(cells["component"] == "discarded" for _, cells in rows):
            settings["discard_offset"] = _DISCARD_OFFSET
        if rows:
            series[name] = add_series(work, "compositions", name, rows) | settings
    return series


def _mixes_fs(work: Conversion, sample: tuple[Cells, ...]) -> bool:
    """An F that the whole of a sample shares cancels."""
    if len(work.sexes) == 2 and not all(row["sex"] for row in sample):
        return True
    return len({(row["fleet"], row["season"], sex_of(work, row)) for row in sample}) > 1


def _with_catch(
    work: Conversion, name: str, samples: list[tuple[Cells, ...]]
) -> list[tuple[Cells, ...]]:
    """From 2.20.37, GMACS predicts no crab at all for a sample of a catch that has no row."""
    when = itemgetter("fleet", "year", "season")
    fished = {when(row) for at in range(work.size.fleets) for row in work.catch_rows(at)}
    kept, cases = [], []
    for sample in samples:
        idle = [row for row in sample if when(row) not in fished]
        if not idle:
            kept.append(sample)
        elif len(idle) < len(sample):
            raise idle[0]["year"].unsupported("joining a sample of no catch to one of a catch")
        else:
            year = int(idle[0]["year"])
            cases.append(Case(str(year), "compositions", name, year))
    lead = (
        f"Samples of {name} are left out, since they are of a catch and their fleet has none in "
        f"that season. GMACS {work.model.version} adds a constant for them and does not fit them "
        "either. Check their fleet and season, or predict them as a survey (option 2)"
    )
    work.findings += about_cases("sample_without_catch", "doubt", lead, cases)
    return kept


def _samples(work: Conversion, frames: list[list[Cells]]) -> list[tuple[Cells, ...]]:
    for frame in frames:
        if [row["year"] for row in frame] != [row["year"] for row in frames[0]]:
            raise frame[0]["year"].fault("compositions that are joined must have the same years")
    for row in frames[0]:
        if row["year"] < work.size.first_year:
            raise row["year"].unsupported("size compositions from before the first year")
    each = zip(*frames, strict=True)
    return [sample for sample in each if is_fitted(work, sample[0], "Size compositions")]


def _composition_rows(
    work: Conversion, samples: list[tuple[Cells, ...]], controls: list[Cells]
) -> list[tuple[Cell, Table]]:
    catchabilities = _catchabilities(work, controls)
    rows = []
    seen: Counter[float] = Counter()
    for sample in samples:
        year = sample[0]["year"]
        seen[year] += 1
        by_size = _joined_values(work, sample, controls)
        for row, values, catchability in zip(sample, by_size, catchabilities, strict=True):
            cells = {
                **where(work, row),
                **_crab(work, row),
                "sample": seen[year] if seen[year] > 1 else None,
                "component": row["type"].means(COMPONENTS),
                "catchability_of": catchability,
                "sample_size": row["sample size"].not_negative(),
            }
            rows.append((row["year"], cells | work.by_size(values)))
    return rows


def _crab(work: Conversion, row: Cells) -> Table:
    """GMACS picks crab by maturity or by shell condition, and never by both."""
    shells = {0: None, 1: "new", 2: "old"} if work.size.shells == 2 else {0: None, 1: None}
    if work.size.maturities == 2 and row["sex"]:
        crab, ignored = {"maturity": row["maturity"].means(MATURITIES)}, "shell"
    else:
        crab, ignored = {"shell": row["shell"].means(shells)}, "maturity"
    if row[ignored] and (work.size.shells if ignored == "shell" else work.size.maturities) == 2:
        work.note(f"As in GMACS, the {ignored} column of some compositions is ignored.")
    return crab


def _catchabilities(work: Conversion, controls: list[Cells]) -> list[str | None]:
    """For each part. One that all the parts share cancels."""
    count = len(work.data.index_types)
    numbers = [
        one["survey for catchability"].whole(0, count) if "survey for catchability" in one else 0
        for one in controls
    ]
    if len(set(numbers)) == 1:
        return [None] * len(numbers)
    names = index_names(work)
    for own, number in zip(controls, numbers, strict=True):
        if number and names[number - 1] is None:
            raise own["survey for catchability"].unsupported("the catchability of an empty index")
    return [names[number - 1] if number else None for number in numbers]


def _values(work: Conversion, row: Cells) -> list[float]:
    sex = row["sex"].whole(0, len(work.sexes))
    classes = work.size.classes_by_sex[sex - 1] if sex else len(work.sizes)
    is_trimmed = work.data.has_labelled_compositions and work.model.version.trims_compositions
    if f"class {classes}" not in row or (f"class {classes + 1}" in row and not is_trimmed):
        raise row["year"].fault(f"this composition should have the model's {classes} size classes")
    return [row[column].not_negative() for column in class_columns(classes)]


def _joined_values(
    work: Conversion, sample: tuple[Cells, ...], controls: list[Cells]
) -> list[list[float]]:
    """The rows of one sample, scaled against each other as this version of GMACS does."""
    version = work.model.version
    values, scales = [_values(work, row) for row in sample], []
    for row, own, counts in zip(sample, controls, values, strict=True):
        # One part of a joined sample may be empty, unless GMACS would divide by its total.
        is_divided = version.normalizes_joined_rows or (
            own["tail compression"] and not version.compresses_empty_rows
        )
        if not any(counts) and (is_divided or not any(map(any, values))):
            raise row["class 1"].fault("every size class of this row is zero")
        scale = row["sample size"] if version.weighs_joined_rows and own["prediction"] > 0 else 1.0
        scales.append(scale / sum(counts) if version.normalizes_joined_rows else scale)
    if len(set(scales)) == 1:
        return values
    work.note("The rows of joined compositions are rescaled by their sample sizes, as in GMACS.")
    return [[scale * value for value in row] for scale, row in zip(scales, values, strict=True)]


def _composition_settings(work: Conversion, parts: list[Cells], line: Line) -> Table:
    # Where joined parts disagree on their weights, GMACS keeps the last part's.
    controls = parts[-1]
    for row in ("likelihood", "tail compression", "tail share", "prediction"):
        is_idle = row == "tail share" and not controls["tail compression"]
        if row in controls and not is_idle and len({part[row] for part in parts}) > 1:
            raise controls[row].unsupported("joining compositions that differ in this setting")
    likelihood = controls["likelihood"]
    if likelihood in (3, 4):
        raise likelihood.unsupported(
            "logistic normal or multivariate-t compositions; nor does GMACS"
        )
    if likelihood == _DIRICHLET_MULTINOMIAL and not work.model.version.has_dirichlet_multinomial:
        raise likelihood.fault(f"GMACS {work.model.version} has no Dirichlet-multinomial")
    is_newest = work.control.layout.since(Layout.EFFORT_OPTION)
    name, parameter = likelihood.means(
        LIKELIHOODS | ({PERFECT_FIT: LIKELIHOODS[1]} if is_newest else {})
    )
    formula: Table = {"type": name, parameter: work.number(logged(work, line))}
    if likelihood == PERFECT_FIT:
        if not formula[parameter].get("fixed"):
            raise likelihood.unsupported("an estimated sample size with likelihood 7")
        formula |= {parameter: formula[parameter]["start"], "constant": "perfect_fit"}
        formula["offset"] = 1e-3 if work.model.version.has_coarse_perfect_fit else 1e-5
    unscaled = {-code: taken for code, taken in TAKEN.items()} if is_newest else {}
    table: Table = {"taken": controls["prediction"].means(TAKEN | unscaled)}
    if work.size.maturities == 2 and table["taken"] == "during_season":
        table["as_if_mature"] = True
        work.note("As in GMACS, immature crab die as mature ones do while a catch is sampled.")
    if controls["tail compression"].whole(0, 1):
        if "tail share" not in controls or not work.model.version.compresses_to_a_share:
            raise controls["tail compression"].unsupported("the tail compression of GMACS 2.20.14")
        table["tail_compression"] = controls["tail share"].not_negative()
    controls["lambda"].positive()
    return {
        **table,
        **unless_one("sample_size_factor", controls["lambda"]),
        **(
            {"weight": 0.0}
            if likelihood == _IGNORED
            else unless_one("weight", controls["emphasis"])
        ),
        "likelihood": formula,
    }
