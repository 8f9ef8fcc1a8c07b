"""What readers may see: the fields that shown_fields.toml lists, and nothing else."""

import math
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from lithodes_services.confidentiality.findings import NOT_CATCH
from lithodes_services.records.masked_findings import (
    add_explanation,
    mask_findings,
    mask_of_rows,
    mask_of_tickets,
    mask_receipt,
)
from lithodes_services.rpc.messages import AnyMessage, chosen, copy_of, within
from lithodes_services.rpc.v1 import inputs_pb2
from lithodes_services.rpc.v1.bridge_pb2 import Bridge
from lithodes_services.rpc.v1.residuals_pb2 import SeriesResiduals
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.schedules_pb2 import SeasonAdvice
from lithodes_services.rpc.v1.stocks_pb2 import Receipt

OPEN, LIMITS = inputs_pb2.DISCLOSURE_UNSPECIFIED, inputs_pb2.DISCLOSURE_LIMITS
ROUNDED, WITHHELD = inputs_pb2.DISCLOSURE_ROUNDED, inputs_pb2.DISCLOSURE_WITHHELD
"""Each gives a reader less than the one before."""

_FIGURES = 2
_SECTIONS: dict[int, tuple[str, ...]] = {
    OPEN: ("open",),
    LIMITS: ("confidential", "limits", "with_exact_limits"),
    ROUNDED: ("confidential", "limits"),
    WITHHELD: ("confidential",),
}


@cache
def shown_fields() -> dict[str, dict[str, str]]:
    return tomllib.loads(files(__package__).joinpath("shown_fields.toml").read_text("utf-8"))


@cache
def _listed(message: str, *sections: str) -> frozenset[str]:
    return frozenset(" ".join(shown_fields()[one].get(message, "") for one in sections).split())


@cache
def _unlisted(descriptor: Any, disclosure: int) -> tuple[list[str], list[str]]:
    """Their names, and the names of those that would read as zero once they were cleared."""
    listed = _listed(descriptor.name, *_SECTIONS[disclosure])
    fields = [one for one in descriptor.fields if one.name not in listed]
    plain = (one for one in fields if not (one.has_presence or one.is_repeated))
    return [one.name for one in fields], [one.name for one in plain if one.type == one.TYPE_DOUBLE]


def disclosure_of(message: Any) -> int:
    """One that is confidential and does not say how far gives nothing."""
    if not getattr(message, "confidential", False):
        return OPEN
    return getattr(message, "disclosure", OPEN) or WITHHELD


def for_reader(message: AnyMessage) -> AnyMessage:
    """A masked copy of any message. Masking it again changes nothing."""
    shown = copy_of(message)
    shown.DiscardUnknownFields()
    _mask(shown, OPEN)
    return shown


def _mask(message: Any, disclosure: int) -> None:
    disclosure = max(disclosure, disclosure_of(message))
    if isinstance(message, Run):
        _mask_run(message, disclosure)
        return
    _keep_listed(message, disclosure)
    if isinstance(message, SeasonAdvice):
        message.masked |= bool(disclosure) or message.change.confidential
        add_explanation(message, disclosure)
    elif isinstance(message, SeriesResiduals) and message.table not in ("indices", *NOT_CATCH):
        message.ClearField("residuals")
    elif isinstance(message, Receipt):
        mask_receipt(message)
    elif isinstance(message, Bridge):
        mask_of_rows(message)


def _mask_run(run: Run, disclosure: int) -> None:
    for fishery in run.season.fisheries:
        # No reader ever has these, so their absence does not make a run a masked one.
        fishery.ClearField("steps")
    whole = chosen(run, "result")
    before = None if whole is None else whole.SerializeToString(deterministic=True)
    _keep_listed(run, disclosure)
    if run.pace_confidential and not disclosure:
        _mask_pace(run)
    if (left := chosen(run, "result")) is not None:
        add_explanation(left, disclosure)
    run.masked |= before != (None if left is None else left.SerializeToString(deterministic=True))


def _mask_pace(run: Run) -> None:
    for fishery in run.season.fisheries:
        fishery.progress.lb_per_day = math.nan
        fishery.progress.ClearField("finishing_date")


def _keep_listed(message: Any, disclosure: int) -> None:
    unlisted, never_absent = _unlisted(message.DESCRIPTOR, disclosure)
    for name in unlisted:
        message.ClearField(name)
    for name in never_absent:
        setattr(message, name, math.nan)
    if hasattr(message, "findings") and "findings" not in unlisted:
        mask_findings(message) if disclosure else mask_of_tickets(message)
    if disclosure == ROUNDED:
        for field, value in message.ListFields():
            if field.name in _listed(message.DESCRIPTOR.name, "limits"):
                setattr(message, field.name, float(f"{value:.{_FIGURES}g}"))
    for one in within(message):
        _mask(one, disclosure)
