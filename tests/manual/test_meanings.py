"""Nothing that a user can write is left without its meaning."""

from scripts.reference import commands, plugin_types, settings

from lithodes.kinds import Row
from lithodes.kinds.docstrings import meaning_of
from lithodes.management.season import columns, tickets


def described():
    return settings.laid_out().described | plugin_types.laid_out().described


def test_every_setting_option_and_column_has_a_docstring():
    bare = [
        f"{section.__module__}.{section.__name__}.{key}"
        for section in described()
        for key in section.model_fields
        if not meaning_of(section, key) and (key != "place" or not issubclass(section, Row))
    ]
    assert sorted(bare) == []


def descendants(row):
    return [one for child in row.__subclasses__() for one in (child, *descendants(child))]


def test_every_class_of_rows_is_on_the_page():
    shown = described()
    ours = (one for one in descendants(Row) if one.__module__.startswith("lithodes"))
    assert [one for one in ours if not one.__subclasses__() and one not in shown] == []


def test_every_amount_of_a_seasons_records_is_described():
    for table, amounts in tickets.AMOUNTS.items():
        assert {*amounts, tickets.NUMBER[table]} <= columns.TABLES[table].columns.keys()


def test_every_argument_and_flag_has_help():
    each = commands.every_command().items()
    assert [(name, one.name) for name, own in each for one in own.params if not one.help] == []
