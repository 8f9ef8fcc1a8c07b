"""The audit trail. An entry names a thing, and never holds its catch."""

import logging
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from lithodes_services.access.caller import Caller
from lithodes_services.observability import logs
from lithodes_storage import Session, Store, StoreError, audit

_READ = "read"
# A page that refreshes itself would otherwise bury the rest of the trail.
_ONE_READING = timedelta(minutes=10)


def record(session: Session, caller: str, action: str, resource: str, detail: str = "") -> None:
    """Within the transaction of the change, so that neither is kept without the other."""
    audit.add(session, caller, action, resource, detail)


def record_reads(store: Store, caller: Caller, resources: Iterable[str], detail: str = "") -> None:
    """Before the caller has them. Reads go on when the disk is full, and then the log has these."""
    if not (new := list(dict.fromkeys(resources))):
        return
    try:
        with store.reading() as session:
            lately = datetime.now(UTC) - _ONE_READING
            known = audit.resources_since(session, lately, caller.name, _READ)
        if new := [one for one in new if one not in known]:
            with store.writing() as session:
                for resource in new:
                    record(session, caller.name, _READ, resource, detail)
    except StoreError:
        logs.event("read_not_audited", level=logging.ERROR, reader=caller.name, resources=new)
