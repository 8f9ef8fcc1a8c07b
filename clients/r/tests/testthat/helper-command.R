skip_without_command <- function() {
  tryCatch(find_command(), lithodes_not_found = function(error) skip(conditionMessage(error)))
}

quietly <- function(call) suppressWarnings(suppressMessages(call))

# The result, and every warning and message on the way to it.
heard <- function(call) {
  conditions <- list()
  keep <- function(condition) {
    conditions[[length(conditions) + 1]] <<- condition
    muffle(condition)
  }
  result <- withCallingHandlers(call, warning = keep, message = keep)
  list(result = result, of = function(class) Filter(function(one) inherits(one, class), conditions))
}

odd_options <- list(OutDec = ",", digits = 3, scipen = -5)
