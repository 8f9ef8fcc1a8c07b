\name{estimate_discards}
\alias{estimate_discards}
\alias{estimate_catch_at_size}
\title{Discards and catch at size}
\description{
\code{estimate_discards} estimates discards and their mortality from observers and fish tickets.

\code{estimate_catch_at_size} turns dockside or observer samples into catch at size.
}
\usage{
estimate_discards(observer, tickets, ...)
estimate_catch_at_size(samples, catches = NULL, ...)
}
\arguments{
\item{observer}{A data frame or a file of observed catch, with a row for each year or pot.}
\item{tickets}{The fleet's effort and catch by year.}
\item{samples}{Measured crab: \code{year}, \code{vessel}, \code{date}, \code{size} and \code{count}.}
\item{catches}{Crab caught: \code{year}, \code{vessel} and \code{catch}.}
\item{...}{Options by name: those below, and \link[=lithodes-package]{those that all verbs share}.}
}
\section{Options of both}{
\describe{
\item{\code{replicates}, \code{resample}, \code{seed}}{The bootstrap's size, what it draws, and its
  seed.}
\item{\code{columns}}{Your names for columns.}
}
}
\section{Options of estimate_discards}{
\describe{
\item{\code{methods}}{Such as \code{c("LNR2", "Sub.lb")}. The default is all ten.}
\item{\code{handling_mortality}}{The share of discards that die.}
\item{\code{unobserved}, \code{approaches}}{A table of the years with no observers, and the ways to
  fill them.}
\item{\code{size_classes}, \code{discard_sizes}, \code{trawl_sizes}}{Tables by size.}
\item{\code{mean_weight}}{\code{"observed"} or \code{"size_composition"}.}
\item{\code{level}}{Of the intervals.}
}
}
\section{Options of estimate_catch_at_size}{
\describe{
\item{\code{size_breaks}}{Needed: the classes' ends in mm, as in \code{seq(100.5, 185.5, 5)}.}
\item{\code{pots}, \code{effort}}{For total catch, tables of the observed pots and the fleet's
  effort.}
\item{\code{weighting}}{\code{"vessel_catch"} or \code{"pooled"}.}
\item{\code{below}, \code{above}}{\code{"pool"} or \code{"drop"} the crab outside the classes.}
\item{\code{sample_size}, \code{sample_size_factor}, \code{max_sample_size}}{How samples are
  counted, then multiplied and capped.}
\item{\code{keep}}{The rows to keep, as in \code{list(sex = "male")}.}
}
}
\value{A \link[=lithodes_result]{result}.}
\examples{
\donttest{
# All of these numbers are made up.
observer <- data.frame(year = 2020, pot_lifts = 10, sublegal = 40, legal_discarded = 10,
  legal_retained = 100, discarded_lb = 75, retained_lb = 400)
tickets <- data.frame(year = 2020, pot_lifts = 1000, retained = 16000, retained_lb = 64000)
estimate_discards(observer, tickets, methods = "LNR")

samples <- data.frame(year = 2012, vessel = "a", date = as.Date("2012-09-01"),
  size = c(104, 112), count = c(3, 1))
estimate_catch_at_size(samples, size_breaks = c(100, 110, 120), weighting = "pooled")
}
}
