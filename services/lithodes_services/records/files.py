"""The files within a message. The store keeps their contents apart, by hash."""

from collections.abc import Iterable, Iterator

from google.protobuf.message import Message

from lithodes.errors import InputError
from lithodes_services.errors import ServiceError
from lithodes_services.rpc.v1.inputs_pb2 import File
from lithodes_storage import Session, files


def files_in(message: Message, path: str = "") -> Iterator[tuple[str, File]]:
    """Each file at any depth, with the fields that lead to it."""
    for field, value in message.ListFields():
        if field.message_type is None or field.message_type.GetOptions().map_entry:
            continue
        for position, one in enumerate(value if field.is_repeated else [value]):
            if isinstance(one, File):
                yield f"{path}{field.name}", one
            else:
                which = f"[{position}]" if field.is_repeated else ""
                yield from files_in(one, f"{path}{field.name}{which}.")


def _missing(field: str, file: File) -> ServiceError:
    return ServiceError.not_found("file", f"stored file with the hash {file.sha256:.64}", field)


def put_away(session: Session, message: Message) -> None:
    """Store each file's content, and leave its hash in its place."""
    for field, file in files_in(message):
        if file.content or not file.sha256:
            sha256, size = files.add(session, file.content), len(file.content)
            if file.sha256 not in ("", sha256):
                raise InputError(f"{file.name!r} does not have the hash given", field=field)
        elif (stored := files.size_of(session, file.sha256)) is None:
            raise _missing(field, file)
        else:
            sha256, size = file.sha256, stored
        file.content, file.sha256, file.size_bytes = b"", sha256, size


def fetch(session: Session, message: Message) -> None:
    for field, file in files_in(message):
        if file.sha256 and not file.content:
            if (content := files.content_of(session, file.sha256)) is None:
                raise _missing(field, file)
            file.content = content


def by_name(listed: Iterable[File], field: str) -> dict[str, bytes]:
    contents: dict[str, bytes] = {}
    for file in listed:
        if file.name in contents:
            raise InputError(f"two files are named {file.name!r}", field=field)
        contents[file.name] = file.content
    return contents
