\name{tac}
\alias{tac}
\alias{unfinished_season}
\title{The total allowable catch, and the season in progress}
\description{
\code{tac} fits a stock and works out its total allowable catch (TAC), step by step.

\code{unfinished_season} gives a season's progress and totals, and the next OFL and TAC. It takes no
\code{start}.
}
\usage{
tac(stock, ...)
unfinished_season(stock, so_far = NULL, ...)
}
\arguments{
\item{stock}{A bundled stock's name, a stock folder, a GMACS folder, or what
  \code{\link{read_stock}} gave.}
\item{so_far}{A folder with \file{season.toml}, landings and observer data. Or those by name, as in
  \code{list(season.toml = path, landings = frame)}. A stored stock has its own.}
\item{...}{Options by name: those below, the \code{data}, \code{start} and others of
  \code{\link{assess}} that say how to read the stock, and \link[=lithodes-package]{those that all
  verbs share}.}
}
\section{Options}{
\describe{
\item{\code{strategy}}{A harvest strategy's name, or a list of its \code{type} and settings. Settings
  alone, as in \code{list(rate = 0.1)}, change the stock's own.}
}
}
\value{A \link[=lithodes_result]{result}. That of \code{tac} has the \code{steps}.}
\examples{
\donttest{
tac("aigkc-east", strategy = list(rate = 0.1))$steps
}
}
