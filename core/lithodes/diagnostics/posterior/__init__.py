"""The posterior distribution of a length-based stock, by Markov chain Monte Carlo."""
