\name{smooth}
\alias{smooth}
\title{Smooth survey biomass}
\description{
Smooths a survey with a random walk. Given a vector or a time series, it calls
\code{\link[stats]{smooth}}.
}
\usage{
smooth(table, ...)
}
\arguments{
\item{table}{A data frame or a file, with \code{year}, \code{biomass_t} and \code{cv}, and \code{stratum} if there are
  any.}
\item{...}{Options by name: those below, and \link[=lithodes-package]{those that all verbs share}.}
}
\section{Options}{
\describe{
\item{\code{first_year}, \code{last_year}}{Where to start and end.}
\item{\code{zeros}, \code{zero_biomass}, \code{zero_cv}}{For surveys of zero: \code{"refuse"}, \code{"drop"}
  or \code{"replace"}, and what replaces them.}
\item{\code{sigma}}{The process error: \code{"shared"}, \code{"by-stratum"}, or a value to hold.}
\item{\code{prior}}{A normal prior on ln sigma, as in \code{c(mean = -2.3, sd = 1)}.}
\item{\code{relative_index}, \code{catchability}}{A second table, of \code{year}, \code{index} and \code{cv}, and
  whether its scale is \code{"by-stratum"} or \code{"shared"}.}
\item{\code{columns}}{Your names for columns, as in \code{c(year = "survey_year")}.}
}
}
\value{A \link[=lithodes_result]{result}, with \code{biomass}.}
\examples{
\donttest{
made_up <- data.frame(year = c(2001, 2003, 2007), biomass_t = c(120, 310, 90), cv = 0.2)
smooth(made_up, prior = c(mean = -2.3, sd = 1))$biomass
}
}
