\name{standardize}
\alias{standardize}
\alias{spatial_index}
\alias{clean_cpue}
\alias{standardize_soak}
\alias{estimate_depletion}
\title{Indices from catch per unit effort}
\description{
\code{standardize} makes a yearly index from catch per unit effort (CPUE), and \code{spatial_index} makes one
from records with places. \code{clean_cpue} only cleans the records, and says what was dropped.

\code{standardize_soak} gives each year's CPUE at one soak time. \code{estimate_depletion} estimates
catchability by Leslie depletion.
}
\usage{
standardize(table, ...)
spatial_index(table, grid, ...)
clean_cpue(table, ...)
standardize_soak(table, ...)
estimate_depletion(table, ...)
}
\arguments{
\item{table}{A data frame or a file, with a row for each pot, haul or ticket line.}
\item{grid}{A table of the cells to sum over: \code{x}, \code{y} and \code{area}.}
\item{...}{Options by name: those below, and \link[=lithodes-package]{those that all verbs share}.}
}
\section{Columns}{
\describe{
\item{\code{count}, \code{effort}}{The columns of the catch, which all but \code{clean_cpue} need, and of
  the effort.}
\item{\code{year}, \code{vessel}, \code{delivery}, \code{block}, \code{x}, \code{y},
  \code{area}}{Your names for these columns.}
}
}
\section{Cleaning}{
\describe{
\item{\code{years}}{The years to keep, as in \code{2005:2022}.}
\item{\code{sum_by}, \code{sum}}{Add up the lines that agree in some columns.}
\item{\code{drop_empty}}{Drop the rows where one of these columns is zero or blank.}
\item{\code{maps}}{Tables of old and new codes. Other codes are dropped.}
\item{\code{week}}{The column of dates from which to make a \code{week}.}
\item{\code{censor}, \code{core_vessels}}{Keep vessels with enough years and deliveries, as in
  \code{"1994-2023:6:6"}.}
\item{\code{trim}}{The percentiles to keep between, as in \code{list(soak = c(5, 95))}.}
\item{\code{out}}{For \code{clean_cpue}: a new CSV file for the rows that are left.}
}
}
\section{The model}{
\describe{
\item{\code{family}}{\code{"negbin"} or \code{"tweedie"}. \code{standardize} also has \code{"lognormal"},
  \code{"delta_lognormal"} and \code{"delta_gamma"}.}
\item{\code{terms}, \code{force}}{The terms to choose among, and those that must stay in, as text or
  as in \code{~ month + s(soak)}. In \code{spatial_index}, all \code{terms} stay in.}
\item{\code{least_decrease}, \code{least_gain}}{What a term must do to enter.}
\item{\code{knots}, \code{blocks}}{Tables of the smooths' knots, and of each block's weight.}
\item{\code{residuals}}{For \code{standardize}: a new CSV file for each row's residual.}
\item{\code{mesh}, \code{mesh_size}}{For \code{spatial_index}: a folder or \code{list(vertices = , triangles =
  )}, or how many vertices to build one from.}
\item{\code{soak}, \code{standard_days}}{For \code{standardize_soak}: the column of soak times, and the
  time to bring every pot to.}
\item{\code{time}, \code{interval_days}, \code{significance}}{For \code{estimate_depletion}: the column
  that rises through a season, the days to pool, and the P that a season must beat.}
\item{\code{periods}}{For those two, as in \code{list(1995:2004, 2005:2022)}.}
}
}
\value{A \link[=lithodes_result]{result}. The first two have an \code{index}.
  \code{clean_cpue} gives the rows that are left as \code{records}.}
\examples{
\donttest{
set.seed(1)
pots <- expand.grid(year = 2018:2021, month = 1:4, vessel = c("a", "b", "c"), pot = 1:6)
pots$soak <- runif(nrow(pots), 1, 8)
pots$x <- runif(nrow(pots), 0, 50)
pots$y <- runif(nrow(pots), 0, 50)
pots$crab <- rnbinom(nrow(pots), mu = 30 * (1 - exp(-pots$soak / 3)) * 0.8^pots$month, size = 5)
pots$simulated <- TRUE
standardize(pots, count = "crab", terms = ~ vessel + s(soak, k = 4), years = 2019:2021)
clean_cpue(pots, trim = list(soak = c(5, 95)))
standardize_soak(pots, count = "crab", soak = "soak", standard_days = 3)
estimate_depletion(pots, count = "crab", time = "month", periods = list(2018:2019, 2020:2021))
grid <- expand.grid(x = seq(5, 45, 10), y = seq(5, 45, 10), area = 100)
spatial_index(pots, grid, count = "crab", family = "negbin", mesh_size = 20)
}
}
