"""Converts between our values and the API's messages, which have the same field names."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from google.protobuf.json_format import ParseDict
from google.protobuf.message import Message
from pydantic import TypeAdapter

from lithodes.errors import InputError
from lithodes.job import FitJob
from lithodes.results import Assessment
from lithodes_services.rpc.v1 import assessment_pb2, service_pb2

MAX_MESSAGE_BYTES = 64_000_000
CHANNEL_OPTIONS = (
    ("grpc.max_receive_message_length", MAX_MESSAGE_BYTES),
    ("grpc.max_send_message_length", MAX_MESSAGE_BYTES),
)
ERROR_DOMAIN = "lithodes"


def _to_files(files: Mapping[str, bytes]) -> list[service_pb2.File]:
    return [service_pb2.File(name=name, content=content) for name, content in files.items()]


def _by_name(files: Sequence[service_pb2.File], field: str) -> dict[str, bytes]:
    by_name = {file.name: file.content for file in files}
    if len(by_name) < len(files):
        raise InputError("two files have the same name", field=field)
    return by_name


def to_request(job: FitJob) -> service_pb2.FitRequest:
    return service_pb2.FitRequest(
        bundled_stock=job.bundled_stock,
        files=_to_files(job.files),
        data=_to_files(job.data),
        start=service_pb2.File(name=job.start[0], content=job.start[1]) if job.start else None,
        no_fit=not job.fit,
        gmacs_version=job.gmacs_version or "",
        biomass_unit=job.biomass_unit or "",
    )


def to_job(request: service_pb2.FitRequest) -> FitJob:
    return FitJob(
        bundled_stock=request.bundled_stock,
        files=_by_name(request.files, "files"),
        data=_by_name(request.data, "data"),
        start=(request.start.name, request.start.content) if request.HasField("start") else None,
        fit=not request.no_fit,
        gmacs_version=request.gmacs_version or None,
        biomass_unit=request.biomass_unit or None,
    )


def to_message(assessment: Assessment) -> assessment_pb2.Assessment:
    fields = TypeAdapter(dict[str, Any]).dump_python(asdict(assessment), mode="json")
    return ParseDict(fields, assessment_pb2.Assessment())


def to_assessment(message: assessment_pb2.Assessment) -> Assessment:
    return TypeAdapter(Assessment).validate_python(_plain(message))


def _plain(value: Any) -> Any:
    """Like protobuf's MessageToDict, with None for each absent field."""
    if not isinstance(value, Message):
        return value
    fields: dict[str, Any] = {}
    for field in value.DESCRIPTOR.fields:
        held = getattr(value, field.name)
        if field.is_repeated:
            fields[field.name] = [_plain(one) for one in held]
        else:
            is_absent = field.has_presence and not value.HasField(field.name)
            fields[field.name] = None if is_absent else _plain(held)
    return fields
