"""The table of calculations, the proto, `lithodes`, the client and the commands agree."""

import dataclasses
import inspect
import typing
from pkgutil import resolve_name

import pytest
import typer

import lithodes
from lithodes.results import Result
from lithodes_services.calculations import BATCH, CALCULATIONS, SEARCH, STEPS
from lithodes_services.cli import app
from lithodes_services.rpc.client import Client
from lithodes_services.rpc.v1 import calculations_pb2, runs_pb2, service_pb2

STEPS_TO_ADD = 'see "Adding a calculation" in docs/architecture.md'
METHODS = service_pb2.DESCRIPTOR.services_by_name["AssessmentService"].methods_by_name
REQUESTS = calculations_pb2.Calculation.DESCRIPTOR.fields_by_name
RESULTS = {one.name: one for one in runs_pb2.Run.DESCRIPTOR.oneofs_by_name["result"].fields}
COMMANDS = typer.main.get_command(app).commands

each = pytest.mark.parametrize("one", CALCULATIONS, ids=lambda one: one.command)


def flags(command):
    return {flag for parameter in COMMANDS[command].params for flag in parameter.opts}


def functions():
    """Those of `lithodes` that return a result."""
    exported = {name: getattr(lithodes, name) for name in lithodes.__all__}
    returns = {
        name: inspect.signature(one).return_annotation
        for name, one in exported.items()
        if inspect.isfunction(one)
    }
    classes = {resolve_name(f"lithodes.{one.result_class}") for one in CALCULATIONS}
    names = {one.__name__ for one in (*classes, *Result.__subclasses__())}
    return {name for name, kind in returns.items() if getattr(kind, "__name__", kind) in names}


def long_methods():
    long = {name for name, one in METHODS.items() if one.output_type.name == "Operation"}
    return long - {"RepeatRun"}


def client_methods():
    others = {"result", "marked", "send_landings", "standing"}
    return {name for name in vars(Client) if name[0] != "_"} - others


def commands():
    return {name for name in COMMANDS if "--tables" in flags(name)} - {"runs", "repeat"}


@pytest.mark.parametrize(
    ("column", "found", "place"),
    [
        ("function", functions, "lithodes.__all__"),
        ("function", client_methods, "rpc/client.py"),
        ("kind", lambda: set(REQUESTS), "Calculation in calculations.proto"),
        ("method", long_methods, "AssessmentService in service.proto"),
        ("result_field", lambda: set(RESULTS), "Run.result in runs.proto"),
        ("command", commands, "cli/commands, with RunOptions"),
    ],
)
def test_none_is_forgotten(column, found, place):
    listed, present = [getattr(one, column) for one in CALCULATIONS], found()
    assert len(set(listed)) == len(listed), f"two calculations have one {column}"
    assert not set(listed) - present, f"add these to {place}; {STEPS_TO_ADD}"
    assert not present - set(listed), f"{place} has these, and CALCULATIONS not; {STEPS_TO_ADD}"


@each
def test_a_line_describes_its_function(one):
    signature = inspect.signature(getattr(lithodes, one.function))
    kind = resolve_name(f"lithodes.{one.result_class}")
    assert issubclass(kind, Result)
    for function in (signature, inspect.signature(getattr(Client, one.function))):
        assert function.return_annotation in (kind, kind.__name__)
    has_steps = bool(one.traits & (STEPS | SEARCH))
    assert ("progress" in signature.parameters) == has_steps, "STEPS and SEARCH take progress"
    assert ("workers" in signature.parameters) == (BATCH in one.traits), "BATCH takes workers"
    assert METHODS[one.method].input_type == REQUESTS[one.kind].message_type
    assert {"--server", "--json", "--strict"} <= flags(one.command)


def unlike_fields(kind, message, seen):
    """The names that only the JSON or only the RPC has, at any depth."""
    hints, names = typing.get_type_hints(kind), {one.name for one in dataclasses.fields(kind)}
    yield from (f"{message.name}.{name}" for name in names ^ set(message.fields_by_name))
    for field in message.fields:
        inner = hints.get(field.name)
        while arguments := typing.get_args(inner):
            inner = arguments[0]
        if dataclasses.is_dataclass(inner) and inner not in seen:
            yield from unlike_fields(inner, field.message_type, {*seen, inner})


@each
def test_the_json_has_the_field_names_of_the_rpc(one):
    kind = resolve_name(f"lithodes.{one.result_class}")
    message = RESULTS[one.result_field].message_type
    assert {"warnings", "findings"} <= set(message.fields_by_name)
    # The cleaned rows are one text in the RPC, and are left out of the JSON.
    rows = {"CleanedRecords.columns", "CleanedRecords.csv"}
    assert set(unlike_fields(kind, message, {kind})) <= rows
