"""Gathers earlier assessments for a status table: those that are named, and a stored stock's."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from lithodes.assessment.status.earlier import earlier_of
from lithodes.errors import InputError, Place
from lithodes.results import Assessment
from lithodes.results.earlier import Earlier
from lithodes_services.cli.remote import connected
from lithodes_services.report.earlier import as_earlier

if TYPE_CHECKING:
    from lithodes_services.rpc.client import Client
    from lithodes_services.rpc.v1.runs_pb2 import Run

_KINDS = ("fit", "compute_tac")
_MOST_RUNS_READ = 300


def named(given: Sequence[str], server: str | None) -> list[Earlier]:
    """Each is a saved result or, with a server, a stored run."""
    return [
        _stored(one, server)
        if server and one.startswith("runs/") and not Path(one).exists()
        else as_earlier(one)
        for one in given
    ]


def _stored(name: str, server: str) -> Earlier:
    with connected(server) as client:
        if found := _of_run(_whole(client, name)):
            return found
    raise InputError("this is not a fit or a TAC with advice that you may see", Place(name))


def _whole(client: "Client", name: str) -> "Run":
    from lithodes_services.rpc.v1.runs_pb2 import GetRunRequest

    return client.call(client.runs.GetRun, GetRunRequest(name=name))


def _of_run(run: "Run") -> Earlier | None:
    from lithodes_services.rpc.results import result_of

    if run.masked or run.kind not in _KINDS:
        return None
    result = result_of(run)
    fit = result if isinstance(result, Assessment) else getattr(result, "rests_on", None)
    found = fit and earlier_of(run.name, fit)
    return replace(found, tac=getattr(result, "tac", None)) if found else None


def of_stored_stock(run: str, year: int, server: str) -> list[Earlier]:
    """For each season before `year`, the newest sound run of this run's stock."""
    with connected(server) as client:
        this = _whole(client, run)
        if not this.stock:
            return []
        newest: dict[int, Earlier] = {}
        for name in _names(client, this)[:_MOST_RUNS_READ]:
            if not (one := _of_run(_whole(client, name))) or one.year >= year:
                continue
            kept = newest.setdefault(one.year, one)
            # A TAC goes with the fit that it was worked out from.
            if (
                kept.tac is None
                and one.tac is not None
                and math.isclose(one.ofl, kept.ofl, rel_tol=1e-4)
            ):
                newest[one.year] = one
    return [newest[own] for own in sorted(newest)]


def _names(client: "Client", this: "Run") -> list[str]:
    """Newest first."""
    from lithodes_services.rpc.v1.runs_pb2 import ListRunsRequest

    names = []
    for kind in _KINDS:
        request = ListRunsRequest(stock=this.stock.partition("@")[0], kind=kind)
        for page in client.pages(client.runs.ListRuns, request):
            sound = (one for one in page.runs if one.converged and not one.serious_codes)
            names += [one.name for one in sound if one.name != this.name]
    return sorted(names, key=lambda name: -int(name.removeprefix("runs/")))
