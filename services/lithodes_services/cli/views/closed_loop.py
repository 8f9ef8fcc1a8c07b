"""A closed loop as a person reads it."""

from typing import TYPE_CHECKING

from lithodes.results.stacking import by_title
from lithodes_services.cli.views.layout import show_remarks, show_serious, show_table

if TYPE_CHECKING:
    from lithodes.management.closed_loop.results import ClosedLoop

_MOST_FAILURES = 10
_OF_CATCH = ("catch", "catch_q05", "catch_q95", "catch_variability", "p_closed")
_OF_RISK = ("p_overfishing", "p_over_ofl_set", "p_below_msst", "p_ever_below_msst", "final_status")
_OF_YEARS = ("year", "mmb", "mmb_q05", "mmb_q95", "retained", "p_closed", "p_below_msst")


def show_closed_loop(loop: "ClosedLoop") -> None:
    print(loop.stock)
    print("SIMULATED, NOT ADVICE: these results come from a simulated stock and its data.")
    show_serious(loop.findings)
    if not loop.converged:
        print("THE MODEL IS NOT AT A CONVERGED FIT.")
    print(*loop.described(), "", sep="\n")
    _show_strategies(loop)
    for name, part in by_title(loop.parts).items():
        print(name)
        _show_strategies(part)
    if len(loop.strategies) == 1:
        years = loop.table("years").without_units("mmb_q05", "mmb_q95")
        errors = ("mmb_error",) if loop.refit else ()
        show_table(years.labelled(mmb="Median MMB"), *_OF_YEARS, *errors)
    failed = loop.table("failed_refits")
    show_table(failed.first(_MOST_FAILURES))
    if len(failed.rows) > _MOST_FAILURES:
        print(f"--tables gives the other {len(failed.rows) - _MOST_FAILURES:,} failed refits.")
    show_remarks(loop.findings, loop.notes)


def _show_strategies(loop: "ClosedLoop") -> None:
    table = loop.table("strategies").without_units("catch_q05", "catch_q95", "catch_gain_se")
    gains = ("catch_gain", "catch_gain_se") if len(loop.strategies) > 1 else ()
    show_table(table.without_units("catch_gain"), "strategy", *_OF_CATCH, *gains)
    show_table(table, "strategy", *_OF_RISK, *(("failed_refits",) if loop.refit else ()))
