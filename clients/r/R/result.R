# A result is a list of data frames that keeps the command's JSON.

new_result <- function(done, folder, scratch, inputs) {
  fields <- jsonlite::parse_json(done$json)
  tables <- if (is.null(folder)) tables_in_json(done$json) else read_tables(folder)
  own <- if (is.null(folder)) findings_frame(fields[["findings"]]) else tables[["findings"]]
  tables$findings <- all_findings(own, fields, done$status)
  tables$findings$message <- in_r_terms(tables$findings$message, scratch)
  simulated <- isTRUE(fields[["simulated"]]) || any(vapply(c(tables, inputs), is_marked, NA))
  stored <- sub("^Stored as ", "", grep("^Stored as ", done$said, value = TRUE))
  structure(
    lapply(tables, labelled, simulated),
    class = "lithodes_result",
    title = Find(is.character, c(fields[c("title", "stock")], fit_in(fields)["stock"])),
    simulated = simulated,
    run = if (length(stored)) stored[1],
    json = done$json
  )
}

is_marked <- function(table) is.data.frame(table) && TRUE %in% table[["simulated"]]

labelled <- function(table, simulated) {
  if (simulated && !is_marked(table)) table[["simulated"]] <- rep(TRUE, nrow(table))
  attr(table, "simulated") <- simulated
  table
}

# For the commands that write no tables.
tables_in_json <- function(json) {
  Filter(is.data.frame, jsonlite::parse_json(json, simplifyVector = TRUE, flatten = TRUE))
}

findings_frame <- function(findings) {
  column <- function(name, blank) {
    vapply(findings, function(one) if (is.null(one[[name]])) blank else one[[name]], blank)
  }
  texts <- c("code", "severity", "message", "table", "series")
  texts <- sapply(texts, column, NA_character_, simplify = FALSE)
  data.frame(texts, year = column("year", NA_integer_))
}

# A serious finding of the fit beneath a diagnostic is the diagnostic's too, as it is for --strict.
all_findings <- function(own, fields, status) {
  serious <- own$code[own$severity == "serious"]
  is_new <- function(one) one$severity == "serious" && !one$code %in% serious
  more <- Filter(is_new, fit_in(fields)[["findings"]])
  if (status == NOT_CONVERGED && !length(more) && !length(serious)) {
    message <- "The fit did not converge."
    more <- list(list(code = "not_converged", severity = "serious", message = message))
  }
  if (!length(more)) {
    return(own)
  }
  more <- findings_frame(more)
  own[nrow(own) + seq_len(nrow(more)), names(more)] <- more
  own
}

fit_in <- function(fields) {
  for (name in c("base", "assessment")) {
    if (is.list(fields[[name]])) {
      return(fields[[name]])
    }
  }
  if (is.list(fields[["runs"]]) && length(fields[["runs"]])) fit_in(fields[["runs"]][[1]]) else fields
}

details <- function(result) jsonlite::parse_json(attr(result, "json"), simplifyVector = TRUE)

# A list would take $mm for $mmb, and give NULL for a misspelling.
`$.lithodes_result` <- function(x, name) {
  if (!name %in% names(x)) refuse("there is no table ", name, " among ", toString(names(x)))
  x[[name]]
}

print.lithodes_result <- function(x, ...) {
  findings <- x$findings
  said <- function(severity, lead) {
    paste0(lead, findings$message[findings$severity == severity], recycle0 = TRUE)
  }
  paragraphs <- function(...) writeLines(strwrap(as.character(c(...)), exdent = 2))
  paragraphs(attr(x, "title"), if (attr(x, "simulated")) SIMULATED, said("serious", "SERIOUS: "))
  shown <- Find(function(name) NROW(x[[name]]) > 0, setdiff(c("advice", names(x)), "findings"))
  if (!is.null(shown)) {
    cat("\n$", shown, "\n", sep = "")
    print_table(x[[shown]], ...)
  }
  cat("\n")
  # A diagnostic holds every table of the fits that it rests on.
  held <- grepl("^base_|(^|_)reweighted_", names(x))
  tables <- c(names(x)[!held], if (any(held)) sprintf("and %d more, which names() lists", sum(held)))
  paragraphs(said("doubt", "Warning: "), said("note", "Note: "), paste("Tables:", toString(tables)))
  invisible(x)
}

print_table <- function(table, ..., most = 30L) {
  units <- c(attr(table, "units"), character())[names(table)]
  units[is.na(units)] <- ""
  if (nrow(table) == 1) {
    # One row has many columns, and reads better from top to bottom.
    rows <- data.frame(value = vapply(table, format, "", ...), unit = units, row.names = names(table))
    print(rows[!vapply(table, anyNA, NA), ])
  } else {
    names(table) <- ifelse(nzchar(units), sprintf("%s (%s)", names(table), units), names(table))
    print(utils::head(table, most), row.names = FALSE, ...)
    if (nrow(table) > most) cat(sprintf("and %d more rows\n", nrow(table) - most))
  }
}
