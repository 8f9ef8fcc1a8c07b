# Turns R's values into the command's arguments.

# Python's names for options that the command calls otherwise.
FLAGS <- c(
  columns = "column", labels = "label", maps = "map", periods = "period", process_error = "sigma",
  profiles = "profile", size_breaks = "breaks", strategies = "strategy"
)
# The command takes these once for each value. Of any other it would keep only the last, so there
# several values go as one list with commas, which it reads or refuses.
REPEATED <- c(
  "censor", "column", "core_vessels", "earlier", "keep", "label", "period", "profile",
  "recruitment_set", "series", "set", "trim"
)
# The options that take no value, and how each stands unless it is named.
SWITCHES <- c(
  centre_draws = TRUE, confidential_catch = FALSE, fit = TRUE, moves = FALSE, pin = FALSE,
  refit = TRUE, reweight = TRUE, simulated = FALSE
)
FOLDERS <- c("data", "mesh", "so_far")

names_of <- function(values) if (is.null(names(values))) character(length(values)) else names(values)

is_switch <- function(value) isTRUE(value) || isFALSE(value)

checked_options <- function(options) {
  if (!all(nzchar(names_of(options)))) refuse("give each option by name, as in `peels = 5`")
  options <- Filter(Negate(is.null), options)
  usual <- ifelse(names_of(options) %in% names(FLAGS), FLAGS[names_of(options)], names_of(options))
  if (twice <- anyDuplicated(usual)) refuse("`", names(options)[twice], "` is given twice")
  options
}

# With = and --, a value that starts with a dash is never taken for an option.
arguments_of <- function(inputs, options, scratch) {
  inputs <- Filter(Negate(is.null), inputs)
  flags <- Map(option_arguments, names_of(options), options, scratch)
  unlist(c(flags, "--", Map(input_argument, names_of(inputs), inputs, scratch)), use.names = FALSE)
}

input_argument <- function(name, value, scratch) {
  if (inherits(value, "lithodes_stock")) {
    if (length(value$options)) {
      refuse("this verb takes a stock only as it is saved, without the options of read_stock()")
    }
    value <- value$stock
  }
  if (is.list(value)) {
    return(saved(value, name, scratch))
  }
  if (!(is.character(value) || is.factor(value)) || length(value) != 1) {
    refuse("`", name, "` should be one name or path, or a data frame where it is a table")
  }
  with_home(value_text(value, name))
}

option_arguments <- function(name, value, scratch) {
  key <- if (name %in% names(FLAGS)) FLAGS[[name]] else name
  flag <- function(key, text) paste0("--", chartr("_", "-", key), "=", text, recycle0 = TRUE)
  if (key %in% names(SWITCHES)) {
    return(switch_argument(key, value))
  }
  if (is_switch(value)) refuse("`", name, "` is not an option that takes TRUE or FALSE")
  if (inherits(value, "formula")) {
    return(flag(key, terms_text(value, name)))
  }
  if (key == "earlier") {
    return(flag(key, earlier_paths(value, scratch)))
  }
  if (inherits(value, c("data.frame", "lithodes_result", "lithodes_stock"))) {
    return(flag(key, input_argument(name, value, scratch)))
  }
  if (key %in% FOLDERS && !is.null(names(value))) {
    return(flag(key, saved(as.list(value), name, scratch)))
  }
  if (key == "map") {
    roles <- paste0("map", seq_along(value))
    return(flag(key, unlist(Map(input_argument, roles, value, scratch))))
  }
  if (name == "strategies") {
    return(flag(key, vapply(value, strategy_text, "")))
  }
  if (key %in% c("strategy", "recruitment") && is.list(value)) {
    settings <- settings_text(value[names_of(value) != "type"], name)
    return(c(
      flag(key, value[["type"]]), flag(if (key == "strategy") "set" else "recruitment_set", settings)
    ))
  }
  if (key == "prior") {
    if (!is.null(names(value))) value <- value[c("mean", "sd")]
    text <- value_text(value, name)
    if (length(text) != 2) refuse("`prior` should be a mean and an sd")
    return(c("--prior", text))
  }
  text <- option_text(key, value, name)
  flag(key, if (key %in% REPEATED) text else paste(text, collapse = ","))
}

# The report cites an earlier result by its file's name.
earlier_paths <- function(results, scratch) {
  if (inherits(results, "lithodes_result")) results <- list(results)
  name_of <- function(one) paste(c("advice", if (is.list(one)) one[["advice"]]$year), collapse = "-")
  roles <- make.unique(vapply(results, name_of, ""), sep = "-")
  unlist(Map(input_argument, roles, results, scratch))
}

switch_argument <- function(key, on) {
  if (!is_switch(on)) refuse("`", key, "` should be TRUE or FALSE")
  if (on != SWITCHES[[key]]) paste0(if (on) "--" else "--no-", chartr("_", "-", key))
}

option_text <- function(key, value, name) {
  pairs <- function(values, between, among) {
    texts <- vapply(values, function(one) paste(value_text(one, name), collapse = among), "")
    paste0(as_utf8(names(values)), between, texts)
  }
  if (key == "period" && !is.character(value)) {
    return(vapply(if (is.list(value)) value else list(value), span_text, "", name))
  }
  if (!is.null(names(value))) {
    switch(key,
      column = return(pairs(unlist(value), "=", ",")),
      keep = return(pairs(value, "=", ",")),
      trim = return(pairs(value, ":", ":")),
      set = ,
      recruitment_set = return(settings_text(as.list(value), name))
    )
  }
  with_home(value_text(value, name))
}

value_text <- function(value, name) {
  if (is.list(value)) {
    return(as.character(unlist(lapply(value, value_text, name))))
  }
  if (!is.atomic(value) || anyNA(value)) refuse("`", name, "` should be numbers or text, with no NA")
  if (is.numeric(value)) number_text(value) else as_utf8(as.character(value))
}

# R users write ~/stock, and no shell is there to expand it.
with_home <- function(text) {
  is_home <- startsWith(text, "~/") | startsWith(text, "~\\")
  replace(text, is_home, path.expand(text[is_home]))
}

span_text <- function(years, name) {
  if (is.character(years)) {
    return(years)
  }
  text <- value_text(years, name)
  if (!length(years) || (length(years) > 2 && any(diff(years) != 1))) {
    refuse("`", name, "` should be a first and a last year, or years with no gap")
  }
  paste0(text[1], "-", text[length(text)])
}

# ~ month + s(soak) becomes "month, s(soak)".
terms_text <- function(formula, name) {
  if (length(formula) != 2) refuse("`", name, "` takes a formula with nothing left of the ~")
  usual <- options(scipen = 100)
  on.exit(options(usual))
  each <- function(part) {
    is_sum <- is.call(part) && identical(part[[1]], quote(`+`))
    if (is_sum) unlist(lapply(as.list(part)[-1], each)) else deparse1(part, control = NULL)
  }
  as_utf8(paste(each(formula[[2]]), collapse = ", "))
}

strategy_text <- function(strategy) {
  if (!is.list(strategy)) {
    return(value_text(strategy, "strategies"))
  }
  settings <- settings_text(strategy[names_of(strategy) != "type"], "strategies")
  paste(c(strategy[["type"]], settings), collapse = ",")
}

# KEY=VALUE, with the value as stock.toml would hold it.
settings_text <- function(settings, name) {
  if (!all(nzchar(names_of(settings)))) refuse("each setting in `", name, "` needs a name")
  if (twice <- anyDuplicated(names(settings))) refuse("`", names(settings)[twice], "` is given twice")
  settings <- Filter(Negate(is.null), settings)
  paste0(names(settings), "=", vapply(settings, toml_text, "", name), recycle0 = TRUE)
}

toml_text <- function(value, name) {
  quoted <- function(text) as.character(jsonlite::toJSON(text, auto_unbox = TRUE))
  if (is.list(value) || length(value) != 1) {
    items <- vapply(as.list(value), toml_text, "", name)
    if (!is.list(value) || is.null(names(value))) {
      return(paste0("[", paste(items, collapse = ", "), "]"))
    }
    keys <- vapply(as_utf8(names(value)), quoted, "")
    return(paste0("{", paste(keys, "=", items, collapse = ", "), "}"))
  }
  text <- value_text(value, name)
  if (is.logical(value)) tolower(text) else if (is.numeric(value)) text else quoted(text)
}
