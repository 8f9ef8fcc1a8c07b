"""docs/reference/findings.md, from the catalogue of codes."""

from lithodes_services.finding_codes import Topic, topics
from scripts.reference.markdown import blocks, table

_INTRODUCTION = """
# Findings

A finding is something that Lithodes has to say about your data or a result. Search this page for
its code, to see what happened and what to do. `--json`, `findings.csv`, and a result in R or Python
give the code beside each message.

| Severity | Shown as | Meaning |
|---|---|---|
| `serious` | `SERIOUS:`, above the numbers | The advice is probably wrong. Mend the cause first. |
| `doubt` | `Warning:`, below them | Worth a look. Accepted assessments have some. |
| `note` | `Note:` | How the input was understood. |

A serious finding goes wherever the OFL goes: to the TAC, a projection, each diagnostic, the report
and scheduled advice. In a bridge, the old assessment's serious findings are shown as doubts, and
so are those of a jitter's other minima.

## In a script

```sh
lithodes assess examples/small-stock --no-fit --strict --json
```

| Exit code | Meaning |
|---|---|
| 0 | There is a result. Without `--strict`, it may have serious findings. |
| 1 | Something else failed, such as a call to a server. |
| 2 | The input cannot be used. |
| 3 | A fit did not converge, with or without `--strict`. |
| 4 | There is a serious finding, and you gave `--strict`. |

Each of a result's `findings` looks like this:

```json
{"code": "not_fitted", "severity": "serious", "message": "The model was not fitted: ...",
 "table": null, "series": null, "year": null}
```

`table`, `series` and `year` give its place in the data, as far as it has a single one. Go by
`code`, which later versions keep, and not by the message, which they may reword. `warnings` holds
the same messages as plain sentences. An installed plugin may add codes of its own.
"""


def _section(topic: Topic) -> str:
    rows = (
        (f"`{name}`", " or ".join(code.severities), code.what, code.do)
        for name, code in topic.codes.items()
    )
    headings = ("Code", "Severity", "What happened", "What to do")
    return blocks(f"## {topic.title}", topic.about, table(headings, rows))


def page() -> str:
    return blocks(_INTRODUCTION, *map(_section, topics()))
