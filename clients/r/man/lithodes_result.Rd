\name{lithodes_result}
\alias{lithodes_result}
\alias{details}
\alias{print.lithodes_result}
\alias{$.lithodes_result}
\title{A result and its tables}
\description{
A result is a named list of data frames, with a row for each case and a column for each variable.
\code{names(result)} lists them, and \code{result$findings} is always there. Asking with \code{$} for
a table that it lacks is an error.
}
\usage{
details(result)
\method{print}{lithodes_result}(x, ...)
}
\arguments{
\item{result, x}{What a verb returned.}
\item{...}{Passed on for printing numbers, such as \code{digits}.}
}
\details{
Each table has these attributes:
\describe{
\item{\code{units}, \code{labels}, \code{meanings}}{Each column's unit, heading and meaning, by its
  name. Where rows hold unlike quantities, a \code{unit} column gives each row's.}
\item{\code{about}}{What the table holds.}
\item{\code{simulated}}{Whether some of the data are simulated. If so, the table also has a
  \code{simulated} column, which stays with it through joins and files.}
}
Years and counts are integers, amounts are doubles, verdicts are logical and dates are \code{Date}s.
Names are text, even where they look like numbers. \code{NA} is a value that cannot be given, such as
the standard error of a parameter on a bound.

The result itself has the attributes \code{simulated} and, from a server, \code{run}, which is the
name that it is stored under. It can be kept with \code{\link{saveRDS}}.
}
\value{\code{details} gives all that the command prints with \code{--json}, as a list.}
\examples{
\donttest{
fit <- assess("pigkc")
attr(fit$mmb, "units")
details(fit)$converged
}
}
