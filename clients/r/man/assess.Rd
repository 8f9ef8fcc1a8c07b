\name{assess}
\alias{assess}
\alias{check}
\title{Fit a stock and give its OFL and ABC}
\description{
\code{assess} fits a stock, and gives its mature male biomass (MMB), overfishing limit (OFL) and
acceptable biological catch (ABC).

\code{check} looks for slips in its data and settings, without a fit.
}
\usage{
assess(stock, ...)
check(stock, ...)
}
\arguments{
\item{stock}{A bundled stock's name, a stock folder, a GMACS folder, or what
  \code{\link{read_stock}} gave.}
\item{...}{Options by name: those below, and \link[=lithodes-package]{those that all verbs share}.}
}
\section{Reading the stock}{
\describe{
\item{\code{data}}{Tables in place of the stock's: a folder, or data frames and paths by name, as in
  \code{list(catch = frame)}. A part's table is named as in \code{"east/catch"}.}
\item{\code{columns}}{Your names for columns, as in \code{list(catch = c(observed = "tonnes"))}.}
\item{\code{gmacs_version}, \code{biomass_unit}, \code{numbers_unit}}{For a GMACS folder: an older version's mathematics,
  as \code{"2.20.17"}, and labels in place of those in \file{gmacs.dat}.}
\item{\code{earlier}}{Past seasons' results, as a list of results or of their paths, for the status
  table and the figure of MMB. A history table is given as \code{data = list(history = frame)}.}
}
}
\section{The fit}{
\describe{
\item{\code{start}}{Starting values: an earlier result, a data frame of \code{name} and \code{value}, or a
  \file{gmacs.par}.}
\item{\code{fit}}{With \code{FALSE}, the model is evaluated at its start.}
\item{\code{search}}{\code{"none"} descends once, \code{"auto"} searches on if a few paths end apart, and
  \code{"full"} always searches.}
}
}
\value{A \link[=lithodes_result]{result}. That of \code{assess} has \code{advice}, \code{mmb}, \code{recruitment},
  \code{parameters}, \code{likelihood}, \code{index_fits} and many more.}
\examples{
\donttest{
fit <- assess("aigkc-east")
fit$advice$ofl
plot(value ~ year, fit$mmb, type = "l")
again <- assess("aigkc-east", start = fit)
check("aigkc-east")$inputs
}
}
