# Reads the folder of --tables. Its columns.csv lists each table's columns, with their units.

# A CSV file cannot say that the model "23.10", the stratum "7" or the tier "4" is text.
TEXT <- c(
  "base", "block", "change", "code", "component", "crab", "detail", "doubt", "events", "failure",
  "file", "first_lines", "fits_better", "flag", "fleet", "fleets", "formula", "how", "kind",
  "level", "maturity", "message", "method", "name", "parameter", "part", "period", "quantity",
  "reason", "removals", "season", "series", "setting", "severity", "sex", "shell",
  "simulated_tables", "stock", "strategy", "stratum", "table", "term", "tier", "unit"
)
# Elsewhere these are numbers.
TEXT_IN_COMPARISONS <- c("row", "run")
# For a column with nothing in it. Any other is taken for numbers.
BLANKS <- list(
  year = NA_integer_, converged = NA, overfished = NA, overfishing = NA, approaching_overfished = NA,
  simulated = NA, as_of = as.Date(NA), finishing_date = as.Date(NA)
)

read_tables <- function(folder) {
  index <- read_cells(file.path(folder, "columns.csv"))
  each <- split(index, factor(index$table, unique(index$table)))
  text <- c(TEXT, if ("setting_differences" %in% names(each)) TEXT_IN_COMPARISONS)
  Map(function(name, columns) {
    cells <- read_cells(file.path(folder, paste0(name, ".csv")))
    # The columns of `records` are the user's own, whatever their names.
    text <- switch(name, records = NULL, setting_differences = columns$column, text)
    is_text <- columns$column %in% setdiff(text, "simulated") & !nzchar(columns$unit)
    by_column <- function(words) stats::setNames(words, columns$column)
    structure(
      list2DF(Map(typed, cells, columns$column, is_text, nzchar(columns$unit))),
      about = columns$about[1],
      units = by_column(columns$unit),
      labels = by_column(columns$label)
    )
  }, names(each), each)
}

read_cells <- function(path) {
  cells <- utils::read.csv(
    text = sub("\r?\n$", "", read_text(path)), colClasses = "character", na.strings = character(),
    check.names = FALSE, blank.lines.skip = FALSE
  )
  # An apostrophe keeps a spreadsheet from running text as a formula.
  cells[] <- lapply(cells, sub, pattern = "^'(?=\\s*[=+@-]|[\t\r])", replacement = "", perl = TRUE)
  cells
}

typed <- function(cells, name, is_text, has_unit) {
  cells[!nzchar(cells)] <- NA
  known <- cells[!is.na(cells)]
  are <- function(pattern) all(grepl(pattern, known, perl = TRUE))
  if (is_text) {
    cells
  } else if (!length(known)) {
    rep(if (name %in% names(BLANKS)) BLANKS[[name]] else NA_real_, length(cells))
  } else if (are("^(TRUE|FALSE)$")) {
    cells == "TRUE"
  } else if (!has_unit && are("^-?(0|[1-9][0-9]{0,8})$")) {
    # An amount with a unit stays a double, since R's integers overflow at two billion.
    as.integer(cells)
  } else if (are("^-?((0|[1-9][0-9]*)([.][0-9]+)?(e[+-][0-9]+)?|inf)$")) {
    replace(rep(NA_real_, length(cells)), !is.na(cells), exact_numbers(sub("inf", "1e999", known)))
  } else if (are("^[0-9]{4}-[0-9]{2}-[0-9]{2}$")) {
    as.Date(cells, "%Y-%m-%d")
  } else {
    cells
  }
}
