# The verbs have Python's names. Their options go through `...` to the command, which alone knows
# the defaults and refuses what it does not take.

assess <- function(stock, ...) on_stock("assess", stock, list(...))

check <- function(stock, ...) on_stock("check", stock, list(...))

tac <- function(stock, ...) on_stock("tac", stock, list(...))

unfinished_season <- function(stock, so_far = NULL, ...) {
  on_stock("season", stock, list(...), so_far = so_far)
}

project <- function(stock, ...) on_stock("project", stock, list(...))

closed_loop <- function(stock, ...) on_stock("closed-loop", stock, list(...))

review <- function(stock, ...) on_stock("review", stock, list(...))

retro <- function(stock, ...) on_stock("retro", stock, list(...))

reweight <- function(stock, ...) on_stock("reweight", stock, list(...))

mcmc <- function(stock, ...) on_stock("mcmc", stock, list(...))

compare <- function(...) {
  given <- list(...)
  is_run <- !nzchar(names_of(given))
  runs <- stats::setNames(given[is_run], sprintf("run%d", seq_len(sum(is_run))))
  calculate("compare", runs, given[!is_run])
}

bridge <- function(old, new, ...) calculate("bridge", list(old = old, new = new), list(...))

# The next five hide functions of R itself once the package is attached, so they hand on whatever
# is not theirs.

residuals <- function(stock, ...) {
  or_else(stats::residuals, stock, ..., ours = on_stock("residuals", stock, list(...)))
}

jitter <- function(stock, ...) {
  or_else(base::jitter, stock, ..., ours = on_stock("jitter", stock, list(...)))
}

simulate <- function(stock, ...) {
  or_else(stats::simulate, stock, ..., ours = on_stock("simulate", stock, list(...)))
}

profile <- function(stock, ...) {
  ours <- function(over = NULL, ...) on_stock("profile", stock, list(...), over = over)
  or_else(stats::profile, stock, ..., ours = ours(...))
}

smooth <- function(table, ...) {
  or_else(stats::smooth, table, ..., ours = on_table("smooth", table, list(...)))
}

or_else <- function(.theirs, .first, ..., ours) {
  if (missing(.first)) {
    return(.theirs(...))
  }
  is_ours <- is.character(.first) ||
    inherits(.first, c("data.frame", "lithodes_stock", "lithodes_result"))
  if (is_ours) ours else .theirs(.first, ...)
}

standardize <- function(table, ...) on_records("cpue", table, list(...))

spatial_index <- function(table, grid, ...) {
  on_records("spatial-index", table, list(grid = grid, ...))
}

clean_cpue <- function(table, ...) on_records("clean-cpue", table, list(...))

standardize_soak <- function(table, ...) on_records("soak-curve", table, list(...))

estimate_depletion <- function(table, ...) on_records("leslie", table, list(...))

estimate_discards <- function(observer, tickets, ...) {
  calculate("discards", list(observer = observer, tickets = tickets), list(...))
}

estimate_catch_at_size <- function(samples, catches = NULL, ...) {
  calculate("catch-at-size", list(samples = samples, catches = catches), list(...))
}

read_stock <- function(stock, ...) {
  options <- list(...)
  # A stock that cannot be read fails here. Its findings come with each result.
  withCallingHandlers(
    on_stock("check", stock, options),
    lithodes_finding = muffle,
    lithodes_simulated = muffle
  )
  structure(with_stock(stock, options), class = "lithodes_stock")
}

next_year <- function(stock, out, ...) {
  result_of("next-year", list(stock = stock, out = out), list(...), has_tables = FALSE)
}

import_gmacs <- function(folder, out, ...) {
  result_of("import-gmacs", list(folder = folder, out = out), list(...), has_tables = FALSE)
}

export_gmacs <- function(stock, out, ...) {
  result_of("export-gmacs", list(stock = stock, out = out), list(...), has_tables = FALSE)
}

plugins <- function(name = NULL, server = getOption("lithodes.server")) {
  result_of("plugins", list(name = name), list(server = server), has_tables = FALSE)$plugins
}

stored_runs <- function(server = getOption("lithodes.server"), ...) {
  found <- withCallingHandlers(
    result_of("runs", list(), list(server = named_server(server), ...), has_tables = FALSE),
    lithodes_simulated = muffle
  )
  if ("runs" %in% names(found)) found$runs else data.frame(name = character())
}

stored_run <- function(name, server = getOption("lithodes.server"), ...) {
  result <- result_of("runs", list(name = name), list(server = named_server(server), ...))
  structure(result, run = name, class = c("lithodes_stored", class(result)))
}

named_server <- function(server) {
  if (is.null(server)) refuse("give `server`, or set options(lithodes.server = \"HOST:PORT\")")
  server
}

calculate <- function(command, inputs, options) {
  if (!"server" %in% names(options)) options$server <- getOption("lithodes.server")
  result_of(command, inputs, options)
}

on_stock <- function(command, stock, options, ...) {
  whole <- with_stock(stock, options)
  calculate(command, list(stock = whole$stock, ...), whole$options)
}

with_stock <- function(stock, options) {
  if (inherits(stock, "lithodes_result")) {
    refuse("give the stock, and not a result; to begin from a fit, give it as `start`")
  }
  if (!inherits(stock, "lithodes_stock")) stock <- list(stock = stock)
  list(stock = stock$stock, options = c(stock$options, options))
}

on_table <- function(command, table, options) calculate(command, list(table = table), options)

# For records, `years` is a span. Elsewhere it is a count.
on_records <- function(command, table, options) {
  if (is.numeric(options[["years"]])) options[["years"]] <- span_text(options[["years"]], "years")
  on_table(command, table, options)
}
