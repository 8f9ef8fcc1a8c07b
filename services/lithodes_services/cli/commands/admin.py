"""The commands with which an admin looks after what is confidential."""

from datetime import datetime
from itertools import islice
from typing import Annotated

import typer

from lithodes_services.cli.output import AsJson, print_json, print_table
from lithodes_services.cli.remote import USUAL_ADDRESS, Service, connected


def mask(
    name: Annotated[str, typer.Argument(help="Such as runs/7, stocks/east or stocks/east@3.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why, for the audit trail.")] = "",
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only say what would be masked.")
    ] = False,
    server: Service = USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """Mark a stored run or stock as confidential, with all that has the same data. For good."""
    from lithodes_services.rpc.messages import to_json
    from lithodes_services.rpc.v1.admin_pb2 import MaskRequest

    request = MaskRequest(name=name, reason=reason, dry_run=dry_run)
    with connected(server) as client:
        masked = client.call(client.admin.Mask, request)
    if as_json:
        print_json(to_json(masked))
    elif names := [*masked.revisions, *masked.runs]:
        print(f"{'Would mask' if dry_run else 'Masked'} {', '.join(names)}.")
    else:
        print(f"{name} is masked already.")


def remove_uploads(
    operations: Annotated[
        list[str] | None, typer.Argument(help="Such as operations/7. Each must have failed.")
    ] = None,
    all_refused: Annotated[
        bool, typer.Option("--all-refused", help="Every operation whose input was refused.")
    ] = False,
    server: Service = USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """Remove from a service the files that were sent for work that it refused."""
    from lithodes_services.rpc.messages import to_json
    from lithodes_services.rpc.v1.admin_pb2 import RemoveUploadsRequest

    request = RemoveUploadsRequest(operations=operations, all_refused=all_refused)
    with connected(server) as client:
        removed = client.call(client.admin.RemoveUploads, request)
    if as_json:
        print_json(to_json(removed))
    elif removed.operations:
        print(f"Removed the uploads of {', '.join(removed.operations)}.")
        print(f"Files removed: {removed.files_removed}. Kept for other work: {removed.files_kept}.")
    else:
        print("There is nothing to remove.")


def audit(
    resource: Annotated[
        str, typer.Argument(help="Only what is about this, such as runs/7 or stocks/east.")
    ] = "",
    caller: Annotated[str, typer.Option(metavar="NAME", help="Only this account's.")] = "",
    since: Annotated[
        datetime | None, typer.Option(metavar="DATE", help="Only from this day or time on, in UTC.")
    ] = None,
    limit: Annotated[int, typer.Option(metavar="N", min=0, help="The newest N, or 0 for all.")] = 0,
    server: Service = USUAL_ADDRESS,
    as_json: AsJson = False,
) -> None:
    """List who changed or read which confidential thing on a service, newest first."""
    from lithodes_services.rpc.messages import stamp, to_json
    from lithodes_services.rpc.v1.admin_pb2 import ListAuditEntriesRequest

    request = ListAuditEntriesRequest(
        page_size=1000, caller=caller, resource=resource, since=stamp(since)
    )
    with connected(server) as client:
        pages = client.pages(client.admin.ListAuditEntries, request)
        entries = list(islice((one for page in pages for one in page.entries), limit or None))
    if as_json:
        print_json({"entries": list(map(to_json, entries))})
        return
    print_table(
        ("Time (UTC)", "Caller", "Action", "What", ""),
        [
            (f"{o.time.ToDatetime():%Y-%m-%d %H:%M:%S}", o.caller, o.action, o.resource, o.detail)
            for o in entries
        ],
    )


COMMANDS = (mask, remove_uploads, audit)
