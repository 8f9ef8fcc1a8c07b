"""Checks that each of the documents' length-based models goes through."""

import numpy as np

from lithodes.assessment import sources
from lithodes.engine.model import Model
from lithodes.kinds import Place, Starts
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.scenarios import overridden
from tests.support.stocks import evaluate


def changed_stock(name, changes):
    draft = sources.read_draft(sources.bundled_folder(name))
    return overridden(draft, changes, draft.place).validated()


def model_of(name, changes=None):
    return Model(changed_stock(name, changes or {}))


def by_shell(model, year, season):
    """A row of new-shell males and a row of old, at the starting values."""
    numbers = model.history.numbers(year, season)
    return np.array([evaluate(model, numbers[Group("male", shell=one)]) for one in ("new", "old")])


def data_that_move_the_fit(model):
    """The series whose observations, put in another order, change the objective and its slope."""
    x, moving = model.space.start, set()
    value, gradient = model.objective(x)
    for name, observed in model.tape.data.items():
        if name.endswith((".observed", ".count")):
            model.objective.data = model.tape.data_values({name: np.roll(observed, 1, axis=0)})
            other_value, other_gradient = model.objective(x)
            if abs(other_value - value) > 1e-3 and abs(other_gradient - gradient).max() > 1e-3:
                moving.add(name.rpartition(".")[0])
    model.objective.data = model.tape.data_values()
    return moving


def estimates_of(result):
    return Starts(Place("estimates"), {one.name: one.value for one in result.parameters})
