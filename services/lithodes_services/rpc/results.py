"""A run's result, to and from the value that the local function returns."""

import csv
import io
from collections.abc import Iterable
from dataclasses import asdict, replace
from pkgutil import resolve_name
from typing import Any, cast

from lithodes.results import Assessment, Finding, Result, as_findings
from lithodes_services.calculations import BY_KIND, BY_RESULT_FIELD
from lithodes_services.rpc.messages import chosen, to_result
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.schedules_pb2 import CatchToDate


def put_result(run: Run, result: Any) -> None:
    message = getattr(run, BY_KIND[run.kind].result_field)
    if isinstance(message, type(run.cleaned)):
        from lithodes.files.table import table_text

        rows = zip(*result.columns.values(), strict=True)
        fields = asdict(replace(result, columns={}))
        fields["csv"] = table_text([dict(zip(result.columns, row, strict=True)) for row in rows])
        del fields["columns"]
    else:
        fields = asdict(result)
    message.CopyFrom(type(message)(**fields))
    if fit := getattr(result, "rests_on", None):
        run.rests_on.CopyFrom(type(run.rests_on)(**asdict(fit)))


def result_of(run: Run) -> Result:
    """Without the tables that need its stock. Cleaned records come back as text."""
    calculation, more = BY_RESULT_FIELD[run.WhichOneof("result") or ""], {}
    if run.HasField("cleaned"):
        columns = zip(*csv.reader(io.StringIO(run.cleaned.csv, newline="")), strict=True)
        more["columns"] = {name: [cell or None for cell in cells] for name, *cells in columns}
    kind = resolve_name(f"lithodes.{calculation.result_class}")
    result: Any = to_result(kind, chosen(run, "result"), **more)
    if run.HasField("rests_on"):
        result = replace(result, rests_on=to_result(Assessment, run.rests_on))
    return cast(Result, result)


def findings_in(message: Any) -> tuple[Finding, ...]:
    """What 0.1.0 stored has only the sentences."""
    return as_findings([to_result(Finding, one) for one in message.findings] or message.warnings)


def put_findings(message: Any, findings: Iterable[Finding]) -> None:
    """In place of those that it has, and with their sentences as its warnings."""
    each = dict.fromkeys(findings)
    del message.findings[:]
    for one in each:
        message.findings.add(**asdict(one))
    message.warnings[:] = dict.fromkeys(one.message for one in each)


def is_over_tac(fishery: CatchToDate) -> bool:
    """A reader is told so by a finding, even while the total that they may see is under it."""
    return fishery.share_of_tac > 1 or any(one.code == "catch_over_tac" for one in fishery.findings)
