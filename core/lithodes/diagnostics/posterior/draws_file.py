"""The draws as a table, for other software."""

from lithodes.diagnostics.posterior.results import Posterior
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
    divergent = {(one.chain, draw) for one in posterior.chains for draw in one.divergent_draws}
    labels = [(one.chain, draw) for one in posterior.chains for draw in range(1, one.draws + 1)]
    return table_text(
        [
            {"chain": chain, "draw": draw, "divergent": int((chain, draw) in divergent)}
            | {name: values[row] for name, values in columns.items()}
            for row, (chain, draw) in enumerate(labels)
        ]
    )
