skip_without_command()

survey <- data.frame(year = c(2001, 2002, 2003, 2007), biomass_t = c(120.125, NA, 310 / 3, 1.234), cv = 0.2)
survey$cv[2] <- NA

test_that("a frame's numbers and names come back unchanged, in any locale", {
  withr::local_options(odd_options)
  withr::local_locale(LC_CTYPE = "C")
  strata <- c("007", "=\u1e34\u00e9ex, \"NA\"")
  heading <- "-b \"\u00e9\" $(x) %PATH% & 'y'\\"
  both <- tibble::tibble(
    year = factor(sprintf("%.0f", rep(survey$year, 2))), biomass = c(survey$biomass_t, 2 * survey$biomass_t),
    cv = rep(survey$cv, 2), stratum = factor(rep(strata, each = 4))
  )
  names(both)[2] <- heading
  result <- quietly(smooth(both, sigma = 0.25, columns = c(biomass_t = heading)))
  seen <- result$strata[!is.na(result$strata$survey), ]
  expect_identical(seen$survey, both[[2]][-c(2, 6)])
  expect_identical(seen$stratum, rep(strata, each = 3))
  expect_identical(result$biomass$year, 2001:2007)
  expect_identical(result$summary$sigma, 0.25)
  expect_false(attr(result, "simulated"))
})

test_that("records keep their own types, and their label", {
  pots <- data.frame(year = 2020L, crab = c(3L, 0L), vessel = c("007", "12"), x = c(-1.234, NA), simulated = TRUE)
  pots$day <- as.Date(c("2020-02-01", "2020-01-02"))
  got <- heard(clean_cpue(pots, years = 2019:2021))
  expect_equal(got$result$records, pots, ignore_attr = c("about", "units", "labels", "meanings", "simulated"), tolerance = 0)
  expect_true(got$result$summary$simulated)
  expect_length(got$of("lithodes_simulated"), 1)
})

test_that("bad input is an error that names the row, or the option", {
  withr::local_envvar(PYTHONHOME = tempdir())
  survey$biomass_t[3] <- -5
  expect_error(smooth(survey), "^table \\(data frame\\), row 3, biomass_t", class = "lithodes_input_error")
  expect_error(project("pigkc", f = c(0.1, 0.2)), "Invalid value for 'f'", class = "lithodes_input_error")
  expect_identical(Sys.getenv("PYTHONHOME"), tempdir())
})

test_that("findings are warnings with classes, and awkward paths are kept", {
  folder <- file.path(withr::local_tempdir(), "a 'b' $(c) & %d%")
  got <- heard(assess("pigkc-tier5", tables = folder))
  doubts <- got$of("lithodes_doubt")
  expect_gt(length(doubts), 0)
  expect_identical(vapply(doubts, conditionMessage, ""), got$result$findings$message)
  expect_s3_class(doubts[[1]], paste0("lithodes_", got$result$findings$code[1]))
  expect_s3_class(doubts[[1]], "warning")
  expect_equal(got$result$advice$ofl, (1 + 0.052) * 78.8 + 6.09 + 3.79)
  expect_identical(got$result$advice$tier, "5")
  expect_identical(got$result$advice$mmb, NA_real_)
  expect_identical(got$result$fleets$fleet, character())
  expect_true(file.exists(file.path(folder, "advice.csv")))
  expect_error(got$result$adv, "no table adv", class = "lithodes_input_error")

  compared <- quietly(compare(got$result, got$result, labels = c("23.1", "23.10")))
  expect_identical(unique(compared$advice$run), c("23.1", "23.10"))
})

test_that("a serious finding stops a strict run, which keeps its result", {
  error <- expect_error(assess("aigkc-east", fit = FALSE, strict = TRUE), class = "lithodes_strict_error")
  expect_true("not_fitted" %in% error$result$findings$code)
  expect_output(print(error$result), "DEMONSTRATION.*SERIOUS.*\\$advice")

  got <- heard(announce(error$result, list(said = character()), strict = FALSE))
  expect_s3_class(got$of("warning")[[1]], "lithodes_serious")
  expect_length(got$of("lithodes_simulated"), 1)
})

test_that("a bridge prints to its last step, and a review counts the tables of its fits", {
  steps <- data.frame(step = 0:14, change = c("OLD", rep("Revised", 13), "NEW"))
  result <- structure(list(steps = steps, findings = data.frame(), base_mmb = steps, base_f = steps),
                      class = "lithodes_result", simulated = FALSE)
  expect_output(print(result), "NEW.*Tables: steps, findings, and 2 more")
})

test_that("the example chapter knits, with labelled tables in their units", {
  chapter <- system.file("rmarkdown/templates/chapter/skeleton/skeleton.Rmd", package = "lithodes")
  withr::local_dir(withr::local_tempdir())
  withr::local_options(knitr.kable.NA = NULL)
  text <- read_text(knitr::knit(chapter, quiet = TRUE, envir = made <- new.env()))
  expect_match(text, "Demonstration, not advice")
  expect_match(text, formatC(details(made$fit)$advice$ofl, format = "f", digits = 1, big.mark = ","))
  expect_no_match(text, "## Error")
  expect_length(list.files("figure"), 1)

  mmb <- made$fit$mmb
  expect_identical(vapply(mmb, class, ""), c(year = "integer", value = "numeric", se = "numeric", simulated = "logical"))
  expect_identical(mmb$value, details(made$fit)$mmb$value)
  expect_identical(attr(mmb, "units")[["se"]], "t")
})

test_that("a server stores a run, and gives it back", {
  server <- Sys.getenv("LITHODES_TEST_SERVER")
  skip_if(!nzchar(server), "LITHODES_TEST_SERVER names no server")
  withr::local_options(lithodes.server = server)
  served <- quietly(smooth(survey))
  expect_identical(served$biomass$survey[c(1, 3, 7)], survey$biomass_t[-2])
  expect_true(attr(served, "run") %in% stored_runs()$name)
  expect_identical(quietly(stored_run(attr(served, "run")))$biomass, served$biomass)
})
