library(testthat)
library(lithodes)

test_check("lithodes")
