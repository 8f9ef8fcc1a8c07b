"""From fishery records to the inputs of a model."""
