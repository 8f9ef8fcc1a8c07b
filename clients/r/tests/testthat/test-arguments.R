flags <- function(...) head(arguments_of(list(), checked_options(list(...)), tempdir()), -1)

test_that("numbers keep their digits and their point", {
  withr::local_options(odd_options)
  expect_identical(
    flags(f = 0.1 + 0.2, paths = 1e5, values = c(0.18, 1234.5), prior = c(sd = 1, mean = -2.3)),
    c("--f=0.30000000000000004", "--paths=100000", "--values=0.18,1234.5", "--prior", "-2.3", "1")
  )
  expect_identical(flags(terms = ~ month + s(soak, sp = 0.5)), "--terms=month, s(soak, sp = 0.5)")
})

test_that("Python's names and R's values become the command's", {
  expect_identical(flags(fit = FALSE, refit = TRUE, pin = TRUE, start = NULL), c("--no-fit", "--pin"))
  expect_identical(flags(labels = c("a,b", "-c")), c("--label=a,b", "--label=-c"))
  expect_identical(flags(columns = list(catch = c(observed = "t"))), "--column=catch.observed=t")
  expect_identical(flags(periods = list(1995:2004, c(2005, 2022))), c("--period=1995-2004", "--period=2005-2022"))
  expect_identical(flags(trim = list(soak = c(2.5, 95)), keep = list(sex = 1:2)), c("--trim=soak:2.5:95", "--keep=sex=1,2"))
  expect_identical(
    flags(strategy = list(type = "x", years = c(2000, 2002), on = TRUE, name = "1", by = list(a = 0.5))),
    c("--strategy=x", "--set=years=[2000, 2002]", "--set=on=true", '--set=name="1"', '--set=by={"a" = 0.5}')
  )
  expect_identical(flags(strategies = list("own", list(f = 0.3))), c("--strategy=own", "--strategy=f=0.3"))
})

test_that("several earlier results are each saved, and paths are kept", {
  result <- structure(list(advice = data.frame(year = 2024L)), json = "{}", class = "lithodes_result")
  paths <- sub("^--earlier=", "", flags(earlier = list(result, "2023.json", result)))
  expect_identical(basename(paths), c("advice-2024.json", "2023.json", "advice-2024-1.json"))
  expect_match(flags(earlier = result), "^--earlier=.*advice-2024.json$")
  expect_identical(readLines(paths[3]), "{}")
})

test_that("what could be misread is refused", {
  refused <- function(call, words) expect_error(call, words, class = "lithodes_input_error")
  refused(flags(5), "by name")
  refused(flags(f = 0.1, f = 0.2), "twice")
  refused(flags(f = NA), "no NA")
  refused(flags(fitt = FALSE), "fitt")
  refused(flags(fit = "no"), "TRUE or FALSE")
  refused(flags(periods = c(2001, 2003, 2007)), "no gap")
  refused(flags(terms = crab ~ month), "left of")
  refused(flags(data = data.frame(year = 1)), "by name")
  refused(flags(data = list("../catch" = data.frame(year = 1))), "may start")
  refused(assess(c("a", "b")), "one name")
  refused(stored_runs(server = NULL), "server")
})

test_that("R's own functions still work when ours hide them", {
  model <- lm(dist ~ speed, cars)
  expect_identical(residuals(model, type = "pearson"), stats::residuals(model, type = "pearson"))
  expect_identical(residuals(object = model), stats::residuals(model))
  expect_identical(simulate(model, 2, seed = 1), stats::simulate(model, 2, seed = 1))
  expect_equal(c(smooth(cars$dist)), c(stats::smooth(cars$dist)))
  expect_length(jitter(1:3), 3)
})

test_that("a server's failure has its code", {
  done <- list(status = 1L, said = "lithodes: UNAVAILABLE: no server answers")
  expect_identical(expect_error(fail_as(done), class = "lithodes_service_error")$code, "UNAVAILABLE")
})

test_that("a command that is absent, or a batch file, is named", {
  withr::local_envvar(LITHODES = file.path(tempdir(), "absent"))
  expect_error(assess("pigkc"), "absent", class = "lithodes_not_found")
  withr::local_envvar(LITHODES = "C:Usersyoulithodes.exe")
  expect_error(assess("pigkc"), "lost its backslashes", class = "lithodes_not_found")
  withr::local_envvar(LITHODES = tempdir())
  expect_error(assess("pigkc"), "names the folder", class = "lithodes_not_found")
  withr::local_envvar(LITHODES = sprintf('"%s"', withr::local_tempfile(fileext = ".BAT", lines = "")))
  expect_error(assess("pigkc"), "batch file", class = "lithodes_not_found")
})
