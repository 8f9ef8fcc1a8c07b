\name{review}
\alias{review}
\alias{retro}
\alias{jitter}
\alias{profile}
\alias{simulate}
\alias{residuals}
\alias{reweight}
\title{Check a fit}
\description{
\code{review} runs the reviewer's checklist. The others are its parts.

\code{retro} refits without the last years, and gives Mohn's rho. \code{jitter} refits from scattered starts.
\code{profile} profiles the likelihood. \code{simulate} refits data simulated from the fit, and gives bias and
coverage. \code{residuals} gives Pearson and one-step-ahead residuals. \code{reweight} refits until the
weights of the size compositions settle.

R has functions named \code{jitter}, \code{profile}, \code{simulate} and \code{residuals} too. Given anything but a
stock, such as a fitted \code{glm}, ours call them.
}
\usage{
review(stock, ...)
retro(stock, ...)
jitter(stock, ...)
profile(stock, ...)
simulate(stock, ...)
residuals(stock, ...)
reweight(stock, ...)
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
\item{\code{peels}}{For \code{retro} and \code{review}: the most years to take off.}
\item{\code{runs}}{For \code{jitter} and \code{simulate}: how many fits.}
\item{\code{sd}, \code{moves}}{For \code{jitter}: how widely the starts scatter, or \code{moves = TRUE} to
  start from a search's moves.}
\item{\code{over}}{For \code{profile}: a parameter's name, \code{"mmb"} or \code{"ofl"}.}
\item{\code{points}, \code{low}, \code{high}, \code{values}}{For \code{profile}: how many values, and
  between what, or values of your own.}
\item{\code{method}, \code{series}, \code{tolerance}, \code{max_rounds}, \code{max_weight}}{For
  \code{reweight}: the method, such as \code{"francis"} or \code{"harmonic_mean"}; the compositions to reweight;
  when to stop; and a cap on the weights.}
\item{\code{jitters}, \code{profiles}, \code{points}, \code{reweight}, \code{simulations},
  \code{draws}}{For \code{review}: how much of each part. A count of 0 leaves it out.}
\item{\code{seed}}{The same seed gives the same result.}
\item{\code{workers}, \code{scheduler}}{How many local processes make the fits, or a Dask cluster's
  address.}
}
}
\value{A \link[=lithodes_result]{result}. Where it holds the base fit, that fit's tables are named
  \code{base_mmb} and so on.}
\examples{
\donttest{
retro("aigkc-east", peels = 1, workers = 1)
profile("aigkc-east", "ofl", values = c(2800, 2900), workers = 1)
residuals("aigkc-east")
residuals(lm(dist ~ speed, cars))[1:3]
}
}
