"""What a finding may quote. One whose code is not in the catalogue may quote any catch."""

from lithodes.results import Finding
from lithodes_services.finding_codes import Quotes, catalogue

NOT_CATCH = ("compositions", "tags", "increments", "sizes", "weights")
"""The tables that hold no catch, effort or catch rate."""

_OF_TICKETS = ("landings", "observer")


def quotes(code: str, *limits: Quotes) -> bool:
    """Whether the catalogue gives the code any of these limits."""
    return code in catalogue() and any(one in limits for one in catalogue()[code].quotes)


def may_quote_ticket(code: str, table: str | None) -> bool:
    return table in _OF_TICKETS and not quotes(code, "no_catch", "season_total")


def quotes_no_catch(finding: Finding) -> bool:
    """Nor any estimate that catch could be worked back from."""
    if quotes(finding.code, "others_words", "fit"):
        return False
    return quotes(finding.code, "no_catch") or finding.table in NOT_CATCH
