# Saves what a verb was given, for the command to read.

# Gives the path. A file is named for its `role`, so that an error can name the argument.
saved <- function(value, role, scratch) {
  if (inherits(value, "lithodes_stored")) {
    # Its JSON is the server's record, which the command does not read.
    if (!endsWith(role, "start")) refuse("give the stored run's name, ", attr(value, "run"))
    value <- value$parameters
  }
  if (inherits(value, "lithodes_result")) {
    write_text(attr(value, "json"), path <- file.path(scratch, paste0(role, ".json")))
  } else if (role %in% FOLDERS) {
    save_folder(value, role, path <- file.path(scratch, role))
  } else if (is.data.frame(value)) {
    save_frame(value, role, path <- file.path(scratch, paste0(role, ".csv")))
  } else {
    refuse("`", role, "` should be a path or a data frame, and not a list")
  }
  path
}

save_folder <- function(tables, role, folder) {
  keys <- names_of(tables)
  if (is.data.frame(tables) || !length(keys) || !all(nzchar(keys))) {
    refuse("`", role, "` should be a folder, or tables by name, as in list(catch = frame)")
  }
  if (any(grepl("(^|[/\\\\])[.~]", keys))) refuse("no name in `", role, "` may start with . or ~")
  has_ending <- nzchar(tools::file_ext(keys))
  # The command tells a table's format by its content, so .csv suits any.
  paths <- file.path(folder, ifelse(has_ending, keys, paste0(keys, ".csv")))
  if (twice <- anyDuplicated(tolower(paths))) refuse("`", role, "` has ", keys[twice], " twice")
  for (at in seq_along(tables)) {
    table <- tables[[at]]
    dir.create(dirname(paths[at]), showWarnings = FALSE, recursive = TRUE)
    if (is.data.frame(table)) {
      save_frame(table, keys[at], paths[at])
    } else if (!(is.character(table) && isTRUE(is_file(table)) && file.copy(table, paths[at]))) {
      refuse("`", role, "$", keys[at], "` should be a data frame or the path of a file")
    }
  }
}

FRAME_MARK <- "# data frame"

# As the Python package saves a pandas frame. Under this first line only fractions stand outside
# quotation marks, so the command guesses nothing: not the header, the separator or the decimal mark.
save_frame <- function(frame, role, path) {
  headings <- as_utf8(names(frame))
  columns <- Map(cells_of, unname(as.list(frame)), paste0(role, "$", headings))
  if (getOption("OutDec") == ",") headings <- sub("^([0-9]+),([0-9]+)$", "\\1.\\2", headings)
  rows <- do.call(paste, c(columns, sep = ","))
  write_text(c(FRAME_MARK, paste(in_quotes(headings), collapse = ","), rows), path)
}

in_quotes <- function(text) paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\"", recycle0 = TRUE)

cells_of <- function(column, place) {
  if (inherits(column, "POSIXlt")) column <- as.POSIXct(column)
  if (inherits(column, c("difftime", "units", "Duration", "Period"))) {
    refuse(place, " has a unit of its own; convert it, as with as.numeric(x, units = \"days\")")
  }
  if (!is.atomic(column) || NCOL(column) != 1) refuse(place, " should hold one value in each row")
  is_fraction <- logical(length(column))
  if (inherits(column, c("Date", "POSIXct"))) {
    # In the column's own time zone: in UTC an evening in Alaska is the next day.
    text <- format(column, if (inherits(column, "Date")) "%Y-%m-%d" else "%Y-%m-%d %H:%M:%S")
    text <- sub(" 00:00:00$", "", text)
  } else if (inherits(column, "integer64")) {
    if (!isNamespaceLoaded("bit64")) refuse(place, " cannot be read until you call library(bit64)")
    text <- as.character(column)
  } else if (is.numeric(column)) {
    column <- as.double(unclass(column))
    is_whole <- is.finite(column) & column == round(column) & abs(column) < 2^53
    is_fraction <- is.finite(column) & !is_whole
    text <- sprintf("%.0f", column + 0) # Adding 0 takes the sign off -0.
    text[is_fraction] <- number_text(column[is_fraction])
  } else {
    text <- with_points(as_utf8(as.character(column)), place)
  }
  text[is.na(column) | is.na(text)] <- ""
  text[!is_fraction] <- in_quotes(text[!is_fraction])
  text
}

# Under options(OutDec = ","), factor() and paste() spell 1.234 as "1,234", which is also a thousand.
with_points <- function(text, place) {
  known <- text[!is.na(text) & nzchar(text)]
  if (getOption("OutDec") != "," || !all(grepl("^-?[0-9]+(,[0-9]+)?(e[+-][0-9]+)?$", known))) {
    return(text)
  }
  with_comma <- grep(",", known, fixed = TRUE, value = TRUE)
  if (length(with_comma) && all(grepl("^-?[1-9][0-9]{0,2},[0-9]{3}$", with_comma))) {
    doubt <- "which may be thousands or a fraction; make it numeric"
    refuse(place, " holds the text \"", with_comma[1], "\", ", doubt)
  }
  chartr(",", ".", text)
}

# The command speaks of our scratch files and their lines, and the user of data frames and rows.
in_r_terms <- function(text, scratch) {
  for (folder in unique(c(scratch, chartr("/", "\\", scratch)))) {
    for (end in c("/", "\\")) text <- gsub(paste0(as_utf8(folder), end), "", text, fixed = TRUE)
  }
  for (file in list.files(scratch, "[.]csv$", recursive = TRUE)) {
    start <- readBin(file.path(scratch, file), "raw", nchar(FRAME_MARK))
    if (identical(start, charToRaw(FRAME_MARK))) {
      pattern <- paste0("(^|\\s)\\Q", sub("[.]csv$", "", file), "\\E\\K[.]csv(?=[,:])")
      text <- gsub(pattern, " (data frame)", text, perl = TRUE)
      # A finding names a file without its folders, so a part's could be another part's own.
      if (dirname(file) %in% c(".", FOLDERS)) {
        text <- gsub(paste0("(", basename(file), ", line "), "(data frame, line ", text, fixed = TRUE)
      }
    }
  }
  found <- gregexpr("\\(data frame\\)?, line [0-9]+( \\(\\.iloc\\[[0-9]+\\]\\))?", text)
  regmatches(text, found) <- lapply(regmatches(text, found), function(places) {
    row <- as.integer(sub("^[^0-9]*([0-9]+).*", "\\1", places)) - 1L
    frame <- sub(",.*", "", places)
    ifelse(row > 0, sprintf("%s, row %d", frame, row), frame)
  })
  text
}
