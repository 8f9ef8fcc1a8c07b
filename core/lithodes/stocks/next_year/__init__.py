"""A stock with one more year, in which its last year's conditions go on."""
