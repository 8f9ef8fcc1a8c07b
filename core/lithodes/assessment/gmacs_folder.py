"""A GMACS folder as a stock, with a finding if GMACS last ran there with other mathematics."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import cast

from lithodes.errors import InputError
from lithodes.files.folder import Folder
from lithodes.gmacs.convert import convert
from lithodes.gmacs.last_run import OUTPUT_FILE, PAR_FILE, earlier_fit, version_that_ran
from lithodes.gmacs.model import GmacsModel, read_model
from lithodes.gmacs.versions import Layout, Version
from lithodes.results import Finding
from lithodes.stocks.draft import Draft
from lithodes.stocks.length_based.settings import LengthBasedStock


def read_gmacs_folder(folder: Folder, version: str | None) -> Draft:
    model = read_model(folder, version)
    draft = replace(convert(model), earlier_fit=earlier_fit(folder))
    if named := version_that_ran(folder):
        theirs, evidence = _if_it_differs(folder, model, draft, named), f"{OUTPUT_FILE} is from"
    else:
        theirs, evidence = _version_of_par(model, draft), f"{PAR_FILE} has the objective of"
    if theirs is None:
        return draft
    message = (
        f"{evidence} GMACS {theirs}, whose mathematics differ for this model from those of "
        f"{model.version}, which are used here. For that run's answer, give "
        f"--gmacs-version {theirs}."
    )
    finding = Finding("gmacs_version_differs", "note" if version else "doubt", message)
    return replace(draft, findings=(*draft.findings, finding), earlier_fit=None)


def _is_same_model(one: Draft, other: Draft) -> bool:
    unsaid = {"notes": None}
    return one.settings | unsaid == other.settings | unsaid and one.tables == other.tables


def _if_it_differs(folder: Folder, model: GmacsModel, draft: Draft, name: str) -> Version | None:
    """A version that could not have read these files left its output before they were edited."""
    with suppress(InputError):
        theirs = Version.named(name)
        if not model.control.layout.since(Layout.of(theirs)):
            other = read_model(folder, name)
        elif theirs.traits != model.version.traits:
            other = replace(model, version=theirs)
        else:
            return None
        return None if _is_same_model(draft, convert(other)) else theirs
    return None


def _other_mathematics(model: GmacsModel, draft: Draft) -> Iterator[tuple[Version, Draft]]:
    """Each other model that these files can stand for, with the newest version that gives it."""
    seen = [draft]
    for version in model.control.layout.other_mathematics(model.version):
        with suppress(InputError):
            other = convert(replace(model, version=version))
            if not any(_is_same_model(other, one) for one in seen):
                seen.append(other)
                yield version, replace(other, earlier_fit=draft.earlier_fit)


def _version_of_par(model: GmacsModel, draft: Draft) -> Version | None:
    """The file names no version, so one is named only if it gives the file's own objective."""
    if draft.earlier_fit is None or not draft.earlier_fit.entries:
        return None
    others = list(_other_mathematics(model, draft))
    if not others or _reproduces(draft):
        return None
    return next((version for version, other in others if _reproduces(other)), None)


def _reproduces(draft: Draft) -> bool:
    # Imported here, since most folders are read with no need of the engine.
    from lithodes.assessment.earlier_fit import reproduces_earlier_fit
    from lithodes.engine.model import Model

    with suppress(InputError):
        return reproduces_earlier_fit(Model(cast(LengthBasedStock, draft.validated())))
    return False
