"""What an author should know about an export. None of it changes the objective."""

import math
from collections.abc import Iterator, Mapping

from lithodes.assessment.gmacs_export.read_back import Agreement
from lithodes.fitting.space import Space
from lithodes.gmacs.export.files import CHECKED, Written, in_gmacs_files
from lithodes.results import Finding, about_cases, listed


def about_constants(agreement: Agreement) -> Finding:
    parts = ", ".join(f"{name} {value:+.4f}" for name, value in agreement.constants.items())
    message = (
        f"GMACS counts constants that differ from the stock's ({parts}). They move no estimate. An "
        "empty catch row before the first year makes up for them, so the two objectives are equal."
    )
    return Finding("gmacs_constants", "note", message)


def about_files(written: Written, agreement: Agreement) -> Iterator[Finding]:
    work = written.work
    if work.version not in CHECKED:
        message = (
            f"Exports have been tried in GMACS {listed(CHECKED)}, but not in {work.version}. "
            "If you run these files in it, check that its objective is the same as ours."
        )
        yield Finding("gmacs_version_unchecked", "doubt", message)
        if refusals := in_gmacs_files(work.stock, work.declared, CHECKED[-1]).work.refusals:
            message = f"GMACS {CHECKED[-1]} could be used after a change to"
            yield Finding("gmacs_export", "note", f"{message} {'; '.join(refusals)}.")
    if work.stock.history.seasons or work.stock.history.risks:
        message = (
            "GMACS's files have no place for the history and risk tables, or for any mask that "
            "they set. Give their folder with --data when you assess these files."
        )
        yield Finding("gmacs_export", "note", message)
    if agreement.advice_gap:
        message = f"GMACS's advice differs from ours, by up to {agreement.advice_gap:.4%}. See"
        yield Finding("gmacs_advice_differs", "doubt", f"{message} {'; '.join(work.departures)}.")
    yield from (Finding("gmacs_export", "note", one) for one in work.notes)


def about_parameters(
    space: Space, written: Written, agreement: Agreement, pinned: Mapping[str, float]
) -> Iterator[Finding]:
    starts, lower, upper = (
        dict(zip(space.names, space.natural(one), strict=True))
        for one in (space.start, space.lower, space.upper)
    )
    slots = (slot for own in written.work.slots.values() for slot in own)
    moved = [s.name for s in slots if s.name and not math.isclose(s.start, starts[s.name])]
    bounds = agreement.other_bounds
    sets = [name.rpartition("[")[0] if "deviations[" in name else name for name in bounds]
    for lead, names in {
        "These start just inside their bounds, since GMACS would move them to the middle": moved,
        "These have other bounds, since GMACS's are finite and alike for all deviations": sets,
        "These are left out, since nothing depends on them": agreement.left_out,
    }.items():
        yield from about_cases("gmacs_export", "note", lead, names)
    labels = {one.name: getattr(one.source, "gmacs", None) for one in space.declared}
    renumbered = (
        slot.name
        for entry, own in written.work.slots.items()
        for slot in own
        if slot.name and isinstance(label := labels[slot.name], str) and label != entry
    )
    lead = (
        "A gmacs.par from these files is a start for them and not for the stock, whose gmacs "
        "labels give other numbers to these"
    )
    yield from about_cases("gmacs_export", "note", lead, renumbered)
    held = [
        name
        for name in bounds
        if any(math.isclose(pinned.get(name, math.nan), one[name]) for one in (lower, upper))
    ]
    lead = "These estimates lie on a bound that GMACS lacks, so its own fit will differ"
    yield from about_cases("gmacs_bounds_differ", "doubt", lead, held)
