\name{mcmc}
\alias{mcmc}
\title{Sample a stock's posterior}
\description{
Gives the distributions of status and the OFL, and a projection from them.
}
\usage{
mcmc(stock, ...)
}
\arguments{
\item{stock}{A bundled stock's name, a stock folder, a GMACS folder, or what
  \code{\link{read_stock}} gave.}
\item{...}{Options by name: those below, the \code{data}, \code{start} and others of
  \code{\link{assess}} that say how to read the stock, and \link[=lithodes-package]{those that all
  verbs share}.}
}
\section{Options}{
\describe{
\item{\code{chains}, \code{draws}, \code{warmup}}{How many chains, the draws kept from each, and
  those that tune it first.}
\item{\code{target_accept}, \code{max_depth}}{Higher values are slower, and diverge less.}
\item{\code{save_draws}}{A CSV file for every draw of the parameters and the advice.}
\item{\code{years}, \code{paths}, \code{policy}, \code{f}, \code{catch}, \code{strategy},
  \code{recruitment}, \code{seed}}{As for \code{\link{project}}. With \code{years = 0} there is no
  projection.}
\item{\code{workers}, \code{scheduler}}{How many local processes make the fits, or a Dask cluster's
  address.}
}
}
\value{A \link[=lithodes_result]{result}.}
\examples{
\dontrun{
mcmc("nsrkc", years = 0, save_draws = "draws.csv")
}
}
