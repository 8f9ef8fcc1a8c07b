# Reads the folder of --tables. Its columns.csv lists each table's columns, with their types.

read_tables <- function(folder) {
  index <- read_cells(file.path(folder, "columns.csv"))
  if (is.null(index[["type"]])) fail("the lithodes command is older than this package; upgrade it")
  each <- split(index, factor(index$table, unique(index$table)))
  Map(function(name, columns) {
    cells <- read_cells(file.path(folder, paste0(name, ".csv")))
    by_column <- function(words) stats::setNames(words, columns$column)
    structure(
      list2DF(Map(typed, cells, columns$type)),
      about = columns$about[1],
      units = by_column(columns$unit),
      labels = by_column(columns$label),
      meanings = by_column(columns$meaning)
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

typed <- function(cells, type) {
  cells[!nzchar(cells)] <- NA
  is_known <- !is.na(cells)
  numbers <- function() {
    replace(rep(NA_real_, length(cells)), is_known, exact_numbers(sub("inf", "1e999", cells[is_known])))
  }
  switch(type,
    logical = cells == "TRUE",
    date = as.Date(cells, "%Y-%m-%d"),
    number = numbers(),
    # R's integers end at two billion, and a seed may not.
    integer = if (all(abs(numbers()[is_known]) <= .Machine$integer.max)) as.integer(cells) else numbers(),
    cells
  )
}
