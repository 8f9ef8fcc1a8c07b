"""A mark is on data, and not on one run of them: it reaches whatever has one of its keys."""

import hashlib
import posixpath
from collections.abc import Iterable, Sequence

from lithodes.files.folder import is_table
from lithodes_services.records.files import files_in
from lithodes_services.records.masking import LIMITS, OPEN, ROUNDED, WITHHELD
from lithodes_services.rpc.messages import sources_in
from lithodes_services.rpc.v1.inputs_pb2 import File, StockContents
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.stocks_pb2 import Stock
from lithodes_storage import Session, disclosures


def _key(files: Iterable[File]) -> set[str]:
    """The same for the same files under any names."""
    hashes = sorted(file.sha256 for file in files)
    return {hashlib.sha256(" ".join(hashes).encode()).hexdigest()} if hashes else set()


def _own_key(contents: StockContents) -> set[str]:
    return _key((*contents.files, *contents.data))


def files_key(contents: StockContents, season: Sequence[File]) -> set[str]:
    """A bundled stock alone is public, but the tables of its season are the caller's."""
    has_tables = any(is_table(posixpath.basename(file.name)) for file in season)
    return _own_key(contents) or _key(season if has_tables else ())


def _contents(run: Run) -> list[StockContents]:
    return [source.contents for source in sources_in(run.calculation)]


def data_keys(run: Run) -> set[str]:
    """Of what its caller supplied."""
    if not (stocks := _contents(run)):
        return {file.sha256 for _, file in files_in(run.calculation)}
    keys = {run.stock} if run.stock else set()
    for contents in stocks:
        keys |= files_key(contents, run.calculation.assess_season.season)
        if _own_key(contents):
            keys.add(contents.resolved.sha256)
    return keys


def keys_of(run: Run) -> set[str]:
    resolved = (contents.resolved.sha256 for contents in _contents(run))
    return {run.name, run.source_run, *resolved, *data_keys(run)} - {""}


def keys_made_by(run: Run) -> set[str]:
    """Those that a run built on this one will have."""
    return {run.name, run.fitted_stock.sha256} if run.HasField("season") else {run.name}


def keys_of_revision(stock: Stock) -> set[str]:
    own, before = (f"{stock.name}@{number}" for number in (stock.revision, stock.revision - 1))
    return {own, before, *files_key(stock.contents, stock.season)}


def of_every_year(keys: Iterable[str]) -> set[str]:
    """For a mark that someone gave, and so names no years. A stock's own files may name some."""
    return {f"every year of {key}" for key in keys}


def is_marked_in_every_year(session: Session, keys: Iterable[str]) -> bool:
    return bool(disclosures.marks_of(session, of_every_year(keys)))


def _season_disclosure(run: Run) -> int:
    """Under the TAC the model is given the TAC, and over it the masked pounds themselves."""
    each = [one.progress for one in run.season.fisheries]
    if not each or not all(one.tac_lb and one.landed_lb <= one.tac_lb for one in each):
        return WITHHELD
    names = (posixpath.basename(file.name).lower() for file in run.calculation.assess_season.season)
    is_plain = all(name.startswith(("season.", "landings", "observer")) for name in names)
    return LIMITS if is_plain else ROUNDED


def is_marked(session: Session, run: Run) -> bool:
    return bool(disclosures.marks_of(session, keys_of(run)))


def restrict(session: Session, run: Run, landings_are_masked: bool = False) -> None:
    """Say how much of a run readers get, and see that what is built on it gives no more."""
    marks = disclosures.marks_of(session, keys_of(run))
    own = ROUNDED if run.confidential and not run.disclosure else run.disclosure
    disclosure = max(own, *marks, LIMITS if landings_are_masked else OPEN)
    if disclosure and run.HasField("season"):
        disclosure = max(disclosure, _season_disclosure(run))
    if ROUNDED in marks:
        disclosures.mark(session, keys_made_by(run), ROUNDED)
    if is_marked_in_every_year(session, keys_of(run)):
        # Its reports go by this, as they do for a mark on the request.
        for source in sources_in(run.calculation):
            source.confidential_catch = True
        disclosures.mark(session, of_every_year(keys_made_by(run)), ROUNDED)
    if disclosure == WITHHELD and run.HasField("season"):
        disclosures.mark(session, [run.fitted_stock.sha256], WITHHELD)
    run.confidential, run.disclosure = bool(disclosure), disclosure  # type: ignore[assignment]
