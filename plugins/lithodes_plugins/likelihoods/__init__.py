"""Likelihoods for catches, indices and size compositions."""

from lithodes_plugins.likelihoods.dirichlet import Dirichlet, DirichletMultinomial
from lithodes_plugins.likelihoods.lognormal import Lognormal
from lithodes_plugins.likelihoods.multinomial import Multinomial, RobustNormal

METHODS = (Dirichlet, DirichletMultinomial, Lognormal, Multinomial, RobustNormal)
