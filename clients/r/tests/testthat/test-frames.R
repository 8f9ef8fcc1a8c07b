lines_of <- function(frame) {
  save_frame(frame, "table", path <- withr::local_tempfile())
  strsplit(read_text(path), "\n")[[1]][-1]
}

test_that("each kind of column is saved as it is meant", {
  withr::local_options(odd_options)
  frame <- tibble::tibble(
    year = factor(c(2020L, NA)), count = c(1e5, NaN), share = c(1.234, 1 / 3),
    soak = factor(c("2,5", "1,234")), day = as.Date(c("2020-02-01", NA)),
    time = as.POSIXct(c("2020-02-01 23:30", "2020-02-02 00:00"), tz = "America/Anchorage"),
    vessel = c("\u00c5se \"II\"", iconv("\u00e9", "UTF-8", "latin1")), "102,5" = c(TRUE, NA)
  )
  expect_identical(lines_of(frame), c(
    '"year","count","share","soak","day","time","vessel","102.5"',
    '"2020","100000",1.234,"2.5","2020-02-01","2020-02-01 23:30:00","\u00c5se ""II""","TRUE"',
    '"","",0.33333333333333331,"1.234","","2020-02-02","\u00e9",""'
  ))
  expect_identical(lines_of(frame[0, 1:2]), '"year","count"')
})

test_that("a column that could be misread is refused", {
  refused <- function(column, words) {
    expect_error(lines_of(tibble::tibble(soak = column)), words, class = "lithodes_input_error")
  }
  refused(as.difftime(36, units = "hours"), "table\\$soak has a unit")
  refused(list(1:2), "one value")
  withr::local_options(OutDec = ",")
  refused(factor("1,234"), "thousands or a fraction")
})

test_that("a finding names a data frame's row, and a file's line", {
  scratch <- withr::local_tempdir()
  saved(list(catch = data.frame(year = 1), "east/indices" = data.frame(year = 1)), "data", scratch)
  said <- c("In 2024 (catch.csv, line 21): odd.", "In 2024 (indices.csv, line 21): odd.")
  expect_identical(in_r_terms(said, scratch), c("In 2024 (data frame, row 20): odd.", said[2]))
})

test_that("a stored fit gives its parameters as a start, and its name elsewhere", {
  tables <- list(parameters = data.frame(name = "m", value = 0.25))
  stored <- structure(tables, run = "runs/1", class = c("lithodes_stored", "lithodes_result"))
  folder <- withr::local_tempdir()
  expect_identical(readLines(saved(stored, "old_start", folder))[3], '"m",0.25')
  expect_error(compare(stored, stored), "runs/1", class = "lithodes_input_error")
})

test_that("a column has the type that the command gives it", {
  expect_identical(typed(c("2020", ""), "integer"), c(2020L, NA))
  expect_identical(typed("3000000000", "integer"), 3e9)
  expect_identical(typed(c("2020", "0.30000000000000004", "-inf", ""), "number"), c(2020, 0.1 + 0.2, -Inf, NA))
  expect_identical(typed(c("TRUE", ""), "logical"), c(TRUE, NA))
  expect_identical(typed(c("2023-09-03", ""), "date"), as.Date(c("2023-09-03", NA)))
  expect_identical(typed(c("NA", "1", "007", "TRUE"), "text"), c("NA", "1", "007", "TRUE"))
  expect_identical(typed(c("", ""), "number"), c(NA_real_, NA))
  expect_identical(typed("", "text"), NA_character_)
  expect_identical(typed(character(), "integer"), integer())
})
