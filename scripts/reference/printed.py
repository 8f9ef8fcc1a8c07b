"""What each command prints with --json: a message of the API, or an object of its own."""

from collections.abc import Iterator, Mapping
from dataclasses import fields
from datetime import datetime
from inspect import getdoc
from types import NoneType, UnionType
from typing import Any, NamedTuple, get_args, get_origin, get_type_hints

from lithodes.assessment.gmacs_export.export import GmacsExport
from lithodes.kinds.docstrings import under_fields
from lithodes.management.next_year import results as next_year
from lithodes_services.briefing import changes, limits, stocks
from lithodes_services.calculations import CALCULATIONS
from lithodes_services.rpc.v1.runs_pb2 import Run
from scripts.reference.messages import Field, Message, messages


class Printed(NamedTuple):
    command: str
    """With whatever makes it print this."""
    message: str
    remark: str = ""


_LEFT_OUT = {
    "mcmc": "The parameters' `draws` are empty: `--save-draws` writes them.",
    "cpue": "The residuals' `rows` are empty: `--residuals` writes them.",
    "clean-cpue": "It has no `csv`: `--out` writes the rows.",
    "spatial-index": "It has no `maps`: the table `density` holds them.",
}
CALCULATED = [
    Printed(one.command, kind.name, _LEFT_OUT.get(one.command, ""))
    for one in CALCULATIONS
    if (kind := Run.DESCRIPTOR.fields_by_name[one.result_field].message_type)
]
_ONE_PAGE = "It has no `next_page_token`."
OTHERS = [
    Printed("next-year", "NextYear"),
    Printed("import-gmacs", "GmacsImport"),
    Printed("export-gmacs", "GmacsExport"),
    Printed("plugins", "ListPluginsResponse"),
    Printed("new-plugin", "NewPlugin"),
    Printed("runs", "ListRunsResponse", _ONE_PAGE),
    Printed("runs runs/N", "Run"),
    Printed("repeat", "Run"),
    Printed("compare --figures", "CompareRunsResponse"),
    Printed("export", "Exported"),
    *(Printed(command, "StoreCopy") for command in ("backup", "restore")),
    Printed("store-stock", "Stock"),
    Printed("landings ID FILE", "Receipt"),
    Printed("landings ID", "Standing"),
    Printed("landings ID --history", "ListRecordChangesResponse", _ONE_PAGE),
    *(Printed(command, "Schedule") for command in ("schedule", "reschedule")),
    Printed("schedules", "ListSchedulesResponse", _ONE_PAGE),
    *(Printed(command, "Briefing") for command in ("advice", "fire", "accept")),
    Printed("new-token", "NewToken"),
    Printed("try-notify", "TrialNotice"),
    Printed("mask", "MaskResponse"),
    Printed("remove-uploads", "RemoveUploadsResponse"),
    Printed("audit", "ListAuditEntriesResponse", _ONE_PAGE),
]

_CLASSES: dict[type, str] = {
    next_year.NextYear: "NextYear",
    next_year.Change: "MovedSetting",
    GmacsExport: "GmacsExport",
    stocks.Advice: "BriefedAdvice",
    limits.Limits: "Limits",
    changes.Change: "LimitsChange",
    changes.Moved: "MovedFigure",
}
"""The printed classes that no RPC returns, with names that no message has."""
_PLAIN = {str: "text", int: "integer", float: "number", bool: "true or false", datetime: "time"}


def _field(name: str, hint: Any, meaning: str) -> Field:
    forms: dict[object, str] = {tuple: "list of {}", dict: "{} by name", UnionType: "{} or null"}
    within = [one for one in get_args(hint) if one not in (NoneType, ...)]
    held = within[-1] if within else hint
    kind = (_PLAIN | _CLASSES).get(held, held.__name__)
    return Field(name, kind, meaning, forms.get(get_origin(hint), "{}"))


def _of_class(kind: Any) -> Message:
    meanings = {k: v for owner in kind.__mro__[::-1] for k, v in under_fields(owner).items()}
    hints = get_type_hints(kind)
    own = [_field(one.name, hints[one.name], meanings.get(one.name, "")) for one in fields(kind)]
    return Message(getdoc(kind) or "", own)


def _texts(**meanings: str) -> list[Field]:
    return [Field(name, "text", meaning) for name, meaning in meanings.items()]


def _of_commands() -> Iterator[tuple[str, str, list[Field]]]:
    """The objects that commands put together as they print them."""
    own = [
        *_texts(folder="The stock folder that was written."),
        Field("notes", "text", "The GMACS quirks that the stock reproduces.", "list of {}"),
        Field("findings", "Finding", "How the folder was understood.", "list of {}"),
    ]
    yield "GmacsImport", "A GMACS model, written as a stock folder.", own
    own = _texts(
        folder="The folder that was written.",
        package="The name that pip knows it by.",
        module="The name that Python imports.",
        stock="The name of its simulated stock.",
        curve="The type of its selectivity curve.",
        rule="The type of its control rule.",
    )
    yield "NewPlugin", "A new plugin package.", own
    file = _texts(file="The file that was written.")
    yield "Exported", "One of the store's tables, as a file.", file
    runs = Field("runs", "integer", "How many runs it holds.")
    yield "StoreCopy", "A backup, or a store that was made from one.", [*file, runs]
    own = [
        *messages()["GetAdviceResponse"].fields,
        Field("standing", "Standing", "The catch against the TAC."),
        Field("advice", "BriefedAdvice", "Each schedule's advice.", "list of {}"),
    ]
    yield "Briefing", "The current advice, with what changed and why.", own
    own = _texts(
        name="The account's name.",
        role="What the account may do.",
        token="Its secret, which is shown only this once.",
    )
    yield "NewToken", "An account's new token.", own
    tries = Field("deliveries", "TrialDelivery", "One for each recipient.", "list of {}")
    yield "TrialNotice", "A trial of the notices.", [*_texts(id="The notice's id."), tries]
    own = [
        *_texts(destination="Its name in the file.", recipient="The address. Empty for a webhook."),
        Field("problem", "text", "Why it was not delivered.", "{} or null"),
    ]
    yield "TrialDelivery", "One try to deliver the trial notice.", own


def objects() -> Mapping[str, Message]:
    """Every message of the API, and every other object that a command prints."""
    of_classes = {name: _of_class(kind) for kind, name in _CLASSES.items()}
    of_commands = {name: Message(about, own) for name, about, own in _of_commands()}
    return {**messages(), **of_classes, **of_commands}
