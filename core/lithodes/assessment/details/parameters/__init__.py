"""Parameters as a biologist means them: in words, on the natural scale, with bounds and priors."""
