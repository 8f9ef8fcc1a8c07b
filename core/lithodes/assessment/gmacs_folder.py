"""A GMACS folder as a stock, with a finding if GMACS last ran there with other mathematics."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, cast

from lithodes.errors import InputError
from lithodes.files.folder import Folder
from lithodes.gmacs.convert import convert
from lithodes.gmacs.last_run import OUTPUT_FILE, PAR_FILE, earlier_fit, version_that_ran
from lithodes.gmacs.model import GmacsModel, read_model
from lithodes.gmacs.versions import Layout, Version
from lithodes.results import Finding, Severity
from lithodes.stocks.draft import Draft
from lithodes.stocks.length_based.settings import LengthBasedStock


class _Reading(NamedTuple):
    """The folder with one version's mathematics."""

    version: Version
    draft: Draft


def read_gmacs_folder(folder: Folder, version: str | None) -> Draft:
    model = read_model(folder, version)
    draft = replace(convert(model), earlier_fit=earlier_fit(folder))
    named = version_that_ran(folder)
    theirs = _if_it_differs(folder, model, draft, named) if named else None
    if named and theirs is None:
        return draft
    evidence, is_of_these_files = f"{OUTPUT_FILE} is from", True
    # Builds have gone out under another version's number, so the estimates have the last word.
    if draft.earlier_fit and draft.earlier_fit.entries and not (theirs and _reproduces(theirs)):
        others = list(_other_mathematics(model, draft))
        if (theirs or others) and _reproduces(_Reading(model.version, draft)):
            return draft
        if found := next(filter(_reproduces, others), None):
            theirs, evidence = found, f"{PAR_FILE} has the objective of"
        else:
            is_of_these_files = False
    if theirs is None:
        return draft
    message = (
        f"{evidence} GMACS {theirs.version}, whose mathematics differ for this model from those of "
        f"{model.version}, which are used here. For that version's answer, give "
        f"--gmacs-version {theirs.version}."
    )
    severity: Severity = "doubt" if is_of_these_files and not version else "note"
    finding = Finding("gmacs_version_differs", severity, message)
    return replace(draft, findings=(*draft.findings, finding), earlier_fit=None)


def _is_same_model(one: Draft, other: Draft) -> bool:
    unsaid = {"notes": None}
    return one.settings | unsaid == other.settings | unsaid and one.tables == other.tables


def _if_it_differs(folder: Folder, model: GmacsModel, draft: Draft, name: str) -> _Reading | None:
    """A version that could not have read these files left its output before they were edited."""
    with suppress(InputError):
        theirs = Version.named(name)
        if not model.control.layout.since(Layout.of(theirs)):
            other = read_model(folder, name)
        elif theirs.traits != model.version.traits:
            other = replace(model, version=theirs)
        else:
            return None
        found = replace(convert(other), earlier_fit=draft.earlier_fit)
        return None if _is_same_model(draft, found) else _Reading(theirs, found)
    return None


def _other_mathematics(model: GmacsModel, draft: Draft) -> Iterator[_Reading]:
    """Each other model that these files can stand for, with the newest version that gives it."""
    seen = [draft]
    for version in model.control.layout.other_mathematics(model.version):
        with suppress(InputError):
            other = convert(replace(model, version=version))
            if not any(_is_same_model(other, one) for one in seen):
                seen.append(other)
                yield _Reading(version, replace(other, earlier_fit=draft.earlier_fit))


def _reproduces(reading: _Reading) -> bool:
    # Imported here, since most folders are read with no need of the engine.
    from lithodes.assessment.earlier_fit import reproduces_earlier_fit
    from lithodes.engine.model import Recording

    with suppress(InputError):
        return reproduces_earlier_fit(Recording(cast(LengthBasedStock, reading.draft.validated())))
    return False
