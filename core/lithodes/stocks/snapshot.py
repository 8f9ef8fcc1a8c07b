"""A stock as it was understood, as JSON. It needs no base, part, raw record or GMACS file."""

import json
from dataclasses import asdict
from typing import Any

from lithodes.errors import Place
from lithodes.files.table import Record
from lithodes.kinds.starts import CarriedStarts, EarlierFit
from lithodes.results import Finding, as_findings
from lithodes.stocks.draft import Draft
from lithodes.stocks.settings_file import FORMAT


def _record_fields(record: Record) -> dict[str, Any]:
    blank = {"blank": record.blank} if record.blank else {}
    return {"cells": record.cells, "place": record.place, **blank}


def _fields(draft: Draft) -> dict[str, Any]:
    return {
        "settings": draft.settings,
        "place": draft.place,
        "tables": {
            name: [_record_fields(one) for one in records] for name, records in draft.tables.items()
        },
        "parts": {name: _fields(part) for name, part in draft.parts.items()},
        "findings": list(map(asdict, draft.findings)),
        "earlier_fit": draft.earlier_fit and asdict(draft.earlier_fit),
        "sources": dict(draft.sources),
        **({"starts": asdict(draft.starts)} if draft.starts else {}),
        **({"unfinished_year": draft.unfinished_year} if draft.unfinished_year else {}),
        # A client of 0.1.0 reads these.
        "warnings": [one.message for one in draft.findings],
    }


def _plain(value: Any) -> Any:
    """NumPy's numbers, and TOML's dates."""
    return value.tolist() if hasattr(value, "tolist") else value.isoformat()


def write_snapshot(draft: Draft) -> bytes:
    return json.dumps({"format": FORMAT, **_fields(draft)}, default=_plain).encode()


def _earlier_fit(file: str, objective: float, entries: dict[str, list[float]]) -> EarlierFit:
    return EarlierFit(file, objective, {name: tuple(values) for name, values in entries.items()})


def _draft(fields: dict[str, Any]) -> Draft:
    starts = fields.get("starts")
    return Draft(
        starts=starts and CarriedStarts(**starts | {"place": Place(*starts["place"])}),
        settings=fields["settings"],
        place=Place(*fields["place"]),
        tables={
            name: [
                Record(one["cells"], Place(*one["place"]), tuple(one.get("blank", ())))
                for one in records
            ]
            for name, records in fields["tables"].items()
        },
        parts={name: _draft(part) for name, part in fields["parts"].items()},
        findings=tuple(Finding(**one) for one in fields.get("findings", ()))
        or as_findings(fields["warnings"]),
        sources=fields.get("sources", {}),
        unfinished_year=fields.get("unfinished_year"),
        earlier_fit=_earlier_fit(**found) if (found := fields.get("earlier_fit")) else None,
    )


def read_snapshot(content: bytes) -> Draft:
    return _draft(json.loads(content))
