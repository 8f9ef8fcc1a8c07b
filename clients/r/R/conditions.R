# Errors and findings, as conditions that a script can catch by class.

fail <- function(message, class = NULL, ...) {
  stop(errorCondition(message, ..., class = c(class, "lithodes_error")))
}

refuse <- function(...) fail(paste0(...), "lithodes_input_error")

fail_as <- function(done) {
  # The command's lines on its own usage would mislead in R.
  lines <- grep("^(Usage: |Try '|$)", done$said, value = TRUE, invert = TRUE)
  is_usage <- startsWith(lines, "Error: ")
  lines <- sub("^(lithodes|Error): ", "", lines)
  lines[is_usage] <- with_r_names(lines[is_usage])
  if (!length(lines)) lines <- sprintf("the command ended with status %d", done$status)
  message <- paste(lines, collapse = "\n")
  if (done$status == BAD_INPUT) refuse(message)
  code <- regmatches(message, regexpr("^[A-Z_]+(?=: )", message, perl = TRUE))
  if (length(code)) fail(message, "lithodes_service_error", code = code)
  fail(message)
}

# --max-rounds is max_rounds, and --no-fit is fit.
with_r_names <- function(text) {
  found <- gregexpr("--[a-z][a-z-]*", text)
  regmatches(text, found) <- lapply(regmatches(text, found), function(flags) {
    chartr("-", "_", sub("^--(no-)?", "", flags))
  })
  text
}

inform <- function(text, class, ...) {
  fields <- list(message = paste0(text, "\n"), call = NULL, ...)
  message(structure(fields, class = c(class, "message", "condition")))
}

muffle <- function(condition) {
  invokeRestart(if (inherits(condition, "warning")) "muffleWarning" else "muffleMessage")
}

SIMULATED <- "DEMONSTRATION, NOT ADVICE: some of these data are simulated."
LEADS <- c(serious = "SERIOUS: ", doubt = "", note = "Note: ")

announce <- function(result, done, strict) {
  findings <- result$findings
  serious <- findings$message[findings$severity == "serious"]
  if (strict && length(serious)) {
    fail(paste0("SERIOUS: ", serious, collapse = "\n"), "lithodes_strict_error", result = result)
  }
  if (attr(result, "simulated")) inform(SIMULATED, "lithodes_simulated")
  for (at in order(match(findings$severity, names(LEADS)))) raise_finding(findings[at, ])
  relay(done, serious)
}

raise_finding <- function(finding) {
  text <- paste0(LEADS[[finding$severity]], finding$message)
  class <- paste0("lithodes_", c(finding$code, finding$severity, "finding"))
  fields <- c(list(text, class = class), finding[c("code", "severity", "table", "series", "year")])
  if (finding$severity == "note") {
    return(do.call(inform, fields))
  }
  if (finding$severity == "serious" && getOption("warn") == 0) {
    # R holds warnings back, and shows none if there are over ten.
    usual <- options(warn = 1)
    on.exit(options(usual))
  }
  warning(do.call(warningCondition, fields))
}

# Whatever else the command said, such as where the report is or why there is none.
relay <- function(done, serious) {
  lines <- setdiff(sub("^lithodes: ", "", done$said), c("", serious))
  for (line in grep(WROTE_TABLES, lines, value = TRUE, invert = TRUE)) {
    if (grepl("^(Wrote|Stored as) ", line)) {
      inform(line, "lithodes_saved")
    } else {
      warning(warningCondition(sub("^Warning: ", "", line), class = "lithodes_warning"))
    }
  }
}
