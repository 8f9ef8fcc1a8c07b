# Finds the command and runs it. No shell is involved, so no argument needs quoting.

find_command <- function() {
  # Windows' "Copy as path" puts quotation marks around it.
  named <- gsub("^\"|\"$", "", trimws(Sys.getenv("LITHODES")))
  wanted <- if (nzchar(named)) named else "lithodes"
  found <- if (is_file(named)) path.expand(named) else Sys.which(wanted)
  problem <- if (dir.exists(named)) {
    paste0("LITHODES names the folder ", named, ", and not the command in it")
  } else if (!nzchar(found) && grepl("^[A-Za-z]:[^/\\\\]", named)) {
    # .Renviron reads C:\Users\you as C:Usersyou.
    paste0("LITHODES names ", named, ", which has lost its backslashes; write the path with /")
  } else if (!nzchar(found) && nzchar(named)) {
    paste0("LITHODES names ", named, ", which is not there")
  } else if (!nzchar(found)) {
    "lithodes is not on the PATH"
  } else if (grepl("[.](bat|cmd)$", found, ignore.case = TRUE)) {
    # Windows gives these to cmd.exe, which would act on a & or % in an argument.
    paste(found, "is a batch file, which would garble arguments")
  }
  if (!is.null(problem)) {
    remedy <- "Install it with pip, and name it with Sys.setenv(LITHODES = \"path/to/lithodes\")."
    fail(paste0(problem, ". ", remedy), "lithodes_not_found")
  }
  file.path(normalizePath(dirname(found)), basename(found))
}

is_file <- function(path) utils::file_test("-f", path)

run_command <- function(arguments, scratch) {
  arguments <- for_system(arguments)
  command <- find_command()
  streams <- file.path(scratch, c("stdout", "stderr"))
  # Another Python's home, as reticulate or ArcGIS may set, would keep ours from starting.
  restore <- set_variables(c(
    PYTHONUTF8 = "1", PYTHONIOENCODING = "utf-8", PYTHONHOME = NA,
    LD_LIBRARY_PATH = library_path_without_r()
  ))
  process <- tryCatch(
    processx::process$new(
      command, arguments,
      stdout = streams[1], stderr = streams[2], windows_hide_window = TRUE
    ),
    error = function(error) {
      fail(paste(command, "could not be started:", conditionMessage(error)), "lithodes_not_found")
    },
    finally = restore()
  )
  on.exit(end_process(process))
  process$wait()
  said <- strsplit(read_text(streams[2]), "\r?\n")[[1]]
  list(status = process$get_exit_status(), json = read_text(streams[1]), said = said)
}

# Sets them for the command to inherit, and gives what puts them back. NA unsets one.
set_variables <- function(variables) {
  put <- function(values) {
    Sys.unsetenv(names(values))
    if (!all(is.na(values))) do.call(Sys.setenv, as.list(values[!is.na(values)]))
  }
  before <- Sys.getenv(names(variables), unset = NA, names = TRUE)
  put(variables)
  function() put(before)
}

# On Linux, R puts the system's libraries first. A Python of the user's own would then load the
# system's libpython, and fail.
library_path_without_r <- function() {
  script <- paste0(R.home("etc"), Sys.getenv("R_ARCH"), "/ldpaths")
  if (nzchar(now <- Sys.getenv("LD_LIBRARY_PATH")) && is_file(script)) {
    ask <- 'unset LD_LIBRARY_PATH; . "$0"; printf %s "$LD_LIBRARY_PATH"'
    added <- processx::run("/bin/sh", c("-c", ask, script))$stdout
    folders <- strsplit(c(now, added), ":", fixed = TRUE)
    paste(setdiff(folders[[1]], folders[[2]]), collapse = ":")
  }
}

# After Esc or Ctrl-C, the command gets time to end its workers and cancel a server's work.
end_process <- function(process) {
  if (process$is_alive()) {
    process$interrupt()
    process$wait(5000)
    process$kill_tree()
  }
}

# In the C locale, R would turn an accented letter into "<U+00E9>" unless it is taken for bytes.
for_system <- function(arguments) {
  arguments <- as_utf8(arguments)
  if (.Platform$OS.type == "unix") Encoding(arguments) <- "unknown"
  arguments
}

result_of <- function(command, inputs, options, has_tables = TRUE) {
  # On Windows R's own is spelt as C:\Users\JOHNSM~1, and on macOS it is behind a link.
  temporary <- normalizePath(tempdir(check = TRUE), winslash = "/")
  dir.create(scratch <- chartr("\\", "/", tempfile("lithodes-", tmpdir = temporary)))
  on.exit(unlink(scratch, recursive = TRUE))
  options <- checked_options(options)
  strict <- options[["strict"]]
  if (!is.null(strict) && !is_switch(strict)) refuse("`strict` should be TRUE or FALSE")
  options[["strict"]] <- NULL
  if (has_tables && is.null(options[["tables"]])) options$tables <- file.path(scratch, "tables")

  done <- run_command(c(command, "--json", arguments_of(inputs, options, scratch)), scratch)
  done$said <- in_r_terms(done$said, scratch)
  if (!done$status %in% c(0, NOT_CONVERGED) && !has_only_lost_a_file(done)) fail_as(done)
  if (!jsonlite::validate(done$json)) fail("the command gave no result that R can read")

  result <- new_result(done, if (has_tables) path.expand(options[["tables"]]), scratch, inputs)
  announce(result, done, isTRUE(strict))
  result
}

FAILED <- 1
BAD_INPUT <- 2
NOT_CONVERGED <- 3

# A report that cannot be written must not cost the fit, so long as its tables were written.
has_only_lost_a_file <- function(done) {
  done$status == FAILED && jsonlite::validate(done$json) && any(grepl(WROTE_TABLES, done$said))
}

WROTE_TABLES <- "^Wrote [0-9]+ tables to "
