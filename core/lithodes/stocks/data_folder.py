"""A stock with an agency's own tables in place of its usual ones."""

from dataclasses import replace

from lithodes.errors import InputError, Place
from lithodes.files.folder import Folder, is_table
from lithodes.kinds.model import AssessmentModel
from lithodes.kinds.validation import validate
from lithodes.stocks.draft import Draft
from lithodes.stocks.scenarios import overridden
from lithodes.stocks.table_columns import Naming
from lithodes.stocks.table_files import raw_file, with_tables_in


def with_data(draft: Draft, data: Folder, naming: Naming | None = None) -> Draft:
    replaced = _replace_tables(draft, data, naming or Naming())
    if data.unread:
        raise InputError("is not one of this stock's tables", Place(min(data.unread)), "data")
    if _holds_the_same(replaced, draft):
        where = f", in folders named {', '.join(draft.parts)}" if draft.parts else ""
        why = "".join(f". {one}" for one in replaced.findings if one not in draft.findings)
        problem = f"this is not a folder of the stock's tables{where}{why}"
        raise InputError(problem, Place(data.label(".")))
    return replaced


def _holds_the_same(new: Draft, old: Draft) -> bool:
    return (
        new.tables.keys() == old.tables.keys()
        and new.raw_files.keys() == old.raw_files.keys()
        and all(new.tables[name] is records for name, records in old.tables.items())
        and all(old.raw_files.get(key) is file for key, file in new.raw_files.items())
        and all(_holds_the_same(new.parts[name], part) for name, part in old.parts.items())
    )


def _replace_tables(draft: Draft, data: Folder, naming: Naming) -> Draft:
    model = validate(AssessmentModel, draft.settings, draft.place)
    raw = {
        (name, role): raw_file(data, path)
        for name, entry in model.raw.items()
        for role, path in entry.tables.items()
        if data.has(path)
    }
    _require_all_used(model, data)
    own = with_tables_in(data, draft, model, naming.within({}, draft.columns), is_data=True)
    parts = {
        name: _replace_tables(part, data.within(name), naming) for name, part in draft.parts.items()
    }
    if own is draft and not raw and all(parts[name] is one for name, one in draft.parts.items()):
        return draft
    real = {
        name: {"simulated": False}
        for name, entry in model.raw.items()
        if all((name, role) in raw for role in entry.tables)
    }
    draft = overridden(own, {"raw": real}, draft.place)
    return replace(draft, parts=parts, raw_files={**draft.raw_files, **raw})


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
