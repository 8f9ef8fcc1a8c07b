"""The pages of docs/reference that are generated from the code. `make reference` writes them."""
