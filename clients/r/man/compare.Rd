\name{compare}
\alias{compare}
\alias{bridge}
\title{Compare runs, and bridge two assessments}
\description{
\code{compare} sets runs side by side: their settings and data, likelihoods, MMB and OFL.

\code{bridge} goes from one assessment to the next, one change at a time, with the OFL after each.
}
\usage{
compare(...)
bridge(old, new, ...)
}
\arguments{
\item{old, new}{Bundled stocks, stock folders or GMACS folders, or a server's, such as \code{"runs/1"}.}
\item{...}{For \code{compare}, first the runs, without names: stocks, or results of \code{\link{assess}}.
  The first is the base. Then options by name: those below, and \link[=lithodes-package]{those that
  all verbs share}.}
}
\section{Options}{
\describe{
\item{\code{labels}}{For \code{compare}: a name for each run.}
\item{\code{old_start}, \code{new_start}}{For \code{bridge}: starting values, as for
  \code{\link{assess}}.}
\item{\code{gmacs_version}, \code{biomass_unit}, \code{numbers_unit}}{For GMACS folders, as for \code{\link{assess}}.}
\item{\code{workers}, \code{scheduler}}{How many local processes make the fits, or a Dask cluster's
  address.}
}
}
\value{A \link[=lithodes_result]{result}.}
\examples{
\donttest{
compare("pigkc", "pigkc-tier5", labels = c("23.1", "23.10"))$advice
}
\dontrun{
bridge("last-year", "this-year")$steps
}
}
