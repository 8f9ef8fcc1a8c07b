\name{lithodes-package}
\alias{lithodes}
\alias{lithodes-package}
\docType{package}
\title{Stock assessment for Alaska's crab fisheries}
\description{
Each verb runs the \command{lithodes} command and returns its tables as data frames. Begin with
\code{\link{assess}}.

The package runs the command that the environment variable \env{LITHODES} names, or else the one on
the \env{PATH}. For an example chapter, use
\code{rmarkdown::draft("chapter.Rmd", "chapter", "lithodes")}.
}
\section{Verbs}{
\describe{
\item{Advice}{\code{\link{assess}}, \code{\link{check}}, \code{\link{tac}},
  \code{\link{unfinished_season}}, \code{\link{project}}, \code{\link{closed_loop}},
  \code{\link{smooth}}}
\item{Stocks}{\code{\link{read_stock}}, \code{\link{next_year}}, \code{\link{import_gmacs}},
  \code{\link{export_gmacs}}}
\item{Checking a fit}{\code{\link{review}}, \code{\link{retro}}, \code{\link{jitter}},
  \code{\link{profile}}, \code{\link{simulate}}, \code{\link{residuals}}, \code{\link{reweight}},
  \code{\link{mcmc}}, \code{\link{compare}}, \code{\link{bridge}}}
\item{Fishery records}{\code{\link{standardize}}, \code{\link{spatial_index}},
  \code{\link{clean_cpue}}, \code{\link{standardize_soak}}, \code{\link{estimate_depletion}},
  \code{\link{estimate_discards}}, \code{\link{estimate_catch_at_size}}}
\item{A server}{\code{\link{stored_runs}}, \code{\link{stored_run}}, \code{\link{plugins}}}
}
}
\section{Options}{
Give options by their full names. Every option of the command is one here, with \code{_} for
\code{-}, so \code{--max-rounds 5} is \code{max_rounds = 5} and \code{--no-fit} is
\code{fit = FALSE}. One that is left out, or \code{NULL}, has the command's default. An unknown one
is an error. Most calculations take these:
\describe{
\item{\code{strict}}{With \code{TRUE}, a serious finding is an error.}
\item{\code{report}}{A file to write the report to: a page such as \code{"safe.html"}, or a
  Word chapter such as \code{"chapter.docx"}.}
\item{\code{tables}}{A folder in which to keep the tables as CSV files.}
\item{\code{server}}{\code{"HOST:PORT"} of a service that does the work and stores the run. The
  default is \code{getOption("lithodes.server")}.}
\item{\code{confidential_catch}}{With \code{TRUE}, the stored run and the report are masked.}
}
}
\section{Data frames}{
A data frame or a tibble serves wherever a table's path does. Numbers keep every digit, whatever
\code{options()} holds. A factor gives its labels, \code{NA} and \code{NaN} are blanks, and a time is
read in its own time zone. Row names are not used. List columns are refused, and so are columns
with units of their own, such as a \code{difftime}. An error names the argument, the row's position
and the column.

If a verb's main table has a \code{simulated} column that is \code{TRUE}, the result is labelled too.
}
\seealso{\link{lithodes_result}, \link{lithodes_conditions}}
