"""The reference of JSON has every command and field that is printed, each with its meaning."""

import ast

import typer
from scripts.reference.printed import CALCULATED, OTHERS, objects
from tests.release.raised_codes import nodes

from lithodes_services.cli import app
from lithodes_services.new_plugin import write_plugin

OBJECTS = objects()


def names_in(message):
    return {one.name for one in OBJECTS[message].fields}


def test_every_command_that_prints_json_is_listed():
    commands = typer.main.get_command(app).commands
    with_json = {n for n, one in commands.items() if any("--json" in p.opts for p in one.params)}
    assert {one.command.split()[0] for one in (*CALCULATED, *OTHERS)} == with_json


def test_every_object_and_field_has_a_meaning():
    assert [name for name, one in OBJECTS.items() if not one.about.endswith(".")] == []
    bare = [(name, f.name) for name, one in OBJECTS.items() for f in one.fields if not f.meaning]
    assert bare == []


def test_every_type_is_plain_or_described():
    plain = {"", "text", "integer", "number", "true or false", "time", "duration", "bytes"}
    assert {one.type for own in OBJECTS.values() for one in own.fields} <= {*plain, *OBJECTS}


def test_the_objects_that_commands_put_together_have_the_listed_fields(tmp_path):
    written = [
        {key.value for key in node.args[0].keys if key}
        for _, node in nodes()
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "print_json"
        if isinstance(node.args[0], ast.Dict)
    ]
    listed = [names_in(one.message) - {"next_page_token"} for one in OTHERS]
    # That one is filled up with the plugin's names.
    assert [keys for keys in written if keys not in listed] == [{"folder"}]
    assert {"folder", *write_plugin(tmp_path / "crab-tools")} == names_in("NewPlugin")
