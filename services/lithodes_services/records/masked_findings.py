"""Findings as a reader has them. Each keeps its code and severity, if not its words."""

from typing import Any

from lithodes.diagnostics.bridge.results import ABOUT_ROWS
from lithodes.results import Finding
from lithodes_services.confidentiality.findings import (
    may_quote_ticket,
    quotes,
    quotes_no_catch,
)
from lithodes_services.rpc.results import findings_in, put_findings
from lithodes_services.rpc.v1 import inputs_pb2 as pb

_EXPLANATIONS: dict[int, Finding] = {
    pb.DISCLOSURE_LIMITS: Finding(
        "limits_only",
        "note",
        "The catch to date is confidential, so only the limits are shown. They assume that this "
        "season's TAC will be taken.",
    ),
    pb.DISCLOSURE_ROUNDED: Finding(
        "limits_rounded",
        "note",
        "This rests on confidential catch, so the OFL, ABC and TAC are ROUNDED to two figures, and "
        "no other amount is shown. A writer has the exact ones.",
    ),
    pb.DISCLOSURE_WITHHELD: Finding(
        "limits_withheld",
        "note",
        "Confidential landings could be worked back from these limits, so only a writer sees them.",
    ),
}
_WITHOUT_AMOUNTS = {
    "catch_over_tac": "The catch is over the TAC.",
    "tac_capped": "The ABC cuts the TAC that the strategy gives.",
    "advice_leans_on_observation": "The advice leans on one observation. A writer can see which.",
    "impossible_mean_weight": "A record's pounds do not fit its count of crab. A writer can see "
    "which.",
    "likely_duplicate": "A record may be counted twice. A writer can see which.",
    "date_far_from_others": "A ticket's date may be wrong, which would move the finishing date. A "
    "writer can see which.",
}


def masked(finding: Finding) -> Finding:
    if quotes_no_catch(finding) or finding in _EXPLANATIONS.values():
        return finding
    usual = f"The finding {finding.code} may quote confidential catch, so its words are masked."
    return Finding(finding.code, finding.severity, _WITHOUT_AMOUNTS.get(finding.code, usual))


def mask_findings(message: Any) -> None:
    put_findings(message, map(masked, findings_in(message)))


def mask_of_tickets(message: Any) -> None:
    """A total may be public when the tickets in it are not."""
    if any(may_quote_ticket(one.code, one.table) for one in message.findings):
        each = findings_in(message)
        put_findings(message, (masked(o) if may_quote_ticket(o.code, o.table) else o for o in each))


def mask_receipt(receipt: Any) -> None:
    """One who sends tickets could otherwise feel for the total, by when it passes the TAC."""
    kept = (one for one in findings_in(receipt) if not quotes(one.code, "season_total"))
    put_findings(receipt, map(masked, kept))


def add_explanation(message: Any, disclosure: int) -> None:
    """A rounded limit must not pass for an exact one."""
    if disclosure:
        put_findings(message, (_EXPLANATIONS[disclosure], *findings_in(message)))


def mask_of_rows(bridge: Any) -> None:
    """What is left names the series that changed, and says nothing of how."""
    words = "The finding {} tells of a stock's own rows, so only a writer sees its words."
    put_findings(
        bridge,
        (
            Finding(one.code, one.severity, words.format(one.code), one.table, one.series)
            if one.code in ABOUT_ROWS
            else one
            for one in findings_in(bridge)
        ),
    )
