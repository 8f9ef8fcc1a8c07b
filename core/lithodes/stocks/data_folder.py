"""A stock with an agency's own tables in place of its usual ones."""

from dataclasses import replace

from lithodes.errors import InputError, Place
from lithodes.files.folder import Folder, is_table
from lithodes.kinds.model import AssessmentModel
from lithodes.kinds.validation import validate
from lithodes.stocks.draft import Draft
from lithodes.stocks.scenarios import overridden, with_tables
from lithodes.stocks.table_files import raw_file, read_tables


def with_data(draft: Draft, data: Folder) -> Draft:
    replaced = _replace_tables(draft, data)
    if data.unread:
        raise InputError("is not one of this stock's tables", Place(min(data.unread)), "data")
    if replaced is draft:
        where = f", in folders named {', '.join(draft.parts)}" if draft.parts else ""
        raise InputError(
            f"this is not a folder of the stock's tables{where}", Place(data.label("."))
        )
    return replaced


def _replace_tables(draft: Draft, data: Folder) -> Draft:
    model = validate(AssessmentModel, draft.settings, draft.place)
    raw = {
        (name, role): raw_file(data, path)
        for name, entry in model.raw.items()
        for role, path in entry.tables.items()
        if data.has(path)
    }
    _require_all_used(model, data)
    tables = read_tables(data, model, only_tables=True)
    parts = {name: _replace_tables(part, data.within(name)) for name, part in draft.parts.items()}
    if not (tables or raw) and all(parts[name] is part for name, part in draft.parts.items()):
        return draft
    real = {
        name: {"simulated": False}
        for name, entry in model.raw.items()
        if all((name, role) in raw for role in entry.tables)
    }
    draft = overridden(draft, {"raw": real}, draft.place)
    return replace(with_tables(draft, tables), parts=parts, raw_files={**draft.raw_files, **raw})


def _require_all_used(model: AssessmentModel, data: Folder) -> None:
    """A misnamed part or raw table would leave the old data in use without a word."""
    paths = [path for entry in model.raw.values() for path in entry.tables.values()]
    parts = model.part_references()
    read = {data.label(path).lower() for path in paths if data.has(path)}
    for folder in data.folders() if paths or parts else ():
        for file in filter(is_table, data.within(folder).names()):
            path = f"{folder}/{file}"
            if folder not in parts and data.label(path).lower() not in read:
                expected = ", ".join(dict.fromkeys([*(f"{name}/" for name in parts), *paths]))
                problem = f"the stock reads no such file; it looks for {expected}"
                raise InputError(problem, Place(data.label(path)))
