\name{project}
\alias{project}
\alias{closed_loop}
\title{Project a stock, and test harvest strategies}
\description{
\code{project} fits a stock and projects it under a harvest policy.

\code{closed_loop} tests harvest strategies on a simulated stock that is assessed again each year.
}
\usage{
project(stock, ...)
closed_loop(stock, ...)
}
\arguments{
\item{stock}{A bundled stock's name, a stock folder, a GMACS folder, or what
  \code{\link{read_stock}} gave.}
\item{...}{Options by name: those below, the \code{data}, \code{start} and others of
  \code{\link{assess}} that say how to read the stock, and \link[=lithodes-package]{those that all
  verbs share}.}
}
\section{Options of both}{
\describe{
\item{\code{years}, \code{seed}}{How many years, and the seed of the draws.}
\item{\code{recruitment}}{\code{"resample"}, \code{"lognormal"}, \code{"beverton_holt"} or \code{"ricker"}, or a list
  such as \code{list(type = "ricker", steepness = 0.7)}.}
\item{\code{draws}}{Sets of parameters. With 0, every path has the estimates.}
\item{\code{centre_draws}}{With \code{FALSE}, the draws are not moved to agree with the advice.}
}
}
\section{Options of project}{
\describe{
\item{\code{policy}}{\code{"ofl"}, \code{"strategy"}, \code{"f"} or \code{"catch"}. Giving one of the next three implies
  its own.}
\item{\code{f}, \code{catch}}{A constant directed F, or retained catch in the stock's unit.}
\item{\code{strategy}}{As for \code{\link{tac}}.}
\item{\code{paths}}{How many futures.}
}
}
\section{Options of closed_loop}{
\describe{
\item{\code{strategies}}{Those to compare, as in \code{list("own", "ofl", list(rate = 0.1), list(f =
  0.3))}.}
\item{\code{replicates}}{How many futures.}
\item{\code{truth}, \code{truth_start}}{A scenario whose fit is the true stock, and its starting
  values.}
\item{\code{refit}}{With \code{FALSE}, managers know the truth.}
\item{\code{workers}, \code{scheduler}}{How many local processes make the fits, or a Dask cluster's
  address.}
}
}
\value{A \link[=lithodes_result]{result}.}
\examples{
\donttest{
project("aigkc-east", f = 0.1, years = 5, paths = 50, draws = 0)
closed_loop("aigkc-east", strategies = list("own", list(rate = 0.1, threshold = 0.5)),
  replicates = 2, years = 2, draws = 0, refit = FALSE, workers = 1)
}
}
