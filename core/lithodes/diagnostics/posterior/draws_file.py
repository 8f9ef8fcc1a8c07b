"""The draws as a table, for other software."""

from lithodes.diagnostics.posterior.results import Posterior, draw_labels
from lithodes.files.table import table_text


def draws_csv(posterior: Posterior) -> str:
    """A row for each draw, with the parameters in natural units.

    The advice is left out if some draws have none, since its rows would not line up.
    """
    if not all(one.draws for one in posterior.parameters):
        raise ValueError("this result has no draws of the parameters; ask for parameter_draws")
    columns = {one.name: one.draws for one in posterior.parameters}
    if (advice := posterior.advice) and len(advice.ofl.draws) == posterior.draws:
        results = (advice.mmb, advice.b_msy, advice.status, advice.f_ofl, advice.ofl)
        columns |= {one.name: one.draws for one in results}
    return table_text(
        [
            {key: int(one) for key, one in labels.items()}
            | {name: values[row] for name, values in columns.items()}
            for row, labels in enumerate(draw_labels(posterior.chains))
        ]
    )
