"""Opens an account for each table of a calculation that takes several."""

from collections.abc import Collection, Mapping

from lithodes.errors import InputError
from lithodes.files.column_names import ColumnNames, found_among
from lithodes.files.columns import load_columns
from lithodes.files.given import AnyTable
from lithodes.kinds.account.table import TableAccount
from lithodes.spelling import did_you_mean


def accounts_of(
    given: Mapping[str, "AnyTable | None"], columns: ColumnNames, known: Collection[str]
) -> dict[str, TableAccount]:
    """A name in `columns` holds in each table that has it, or as `tickets.year` in that one."""
    tables = {role: load_columns(one, role) for role, one in given.items() if one is not None}
    names: dict[str, dict[str, str]] = {role: {} for role in tables}
    for key, yours in sorted(columns.items(), key=lambda pair: "." in pair[0]):
        only, _, name = key.rpartition(".")
        if not (ours := found_among(name, known)) or (only and only not in tables):
            problem = f"name one of {', '.join(known)}, in any table or one of {', '.join(tables)}"
            problem += did_you_mean(only, tables) if ours else did_you_mean(name, known)
            raise InputError(problem, field=f"columns.{key}")
        having = [only] if only else [role for role, table in tables.items() if yours in table]
        # If none has it, the first table's refusal lists its columns.
        for role in having or [*tables][:1]:
            names[role][ours] = yours
    accounts = {role: TableAccount(one.named(names[role]), role) for role, one in tables.items()}
    for account in accounts.values():
        account.take_as("year", "season")
        account.leave_out_summaries("year")
    return accounts
