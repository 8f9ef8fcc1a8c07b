\name{stored_runs}
\alias{stored_runs}
\alias{stored_run}
\alias{plugins}
\title{Use a server}
\description{
Given a \code{server}, a calculation runs there and is stored. \code{stored_runs} lists what is stored, and
\code{stored_run} fetches one result again.

\code{plugins} lists the methods and bundled stocks, here or on a server. Given a name, it describes
each type of that name: its \code{meaning}, an \code{example} of its TOML, and its \code{options}, which
are a data frame for each row.

The command takes its token and certificates from environment variables, such as
\env{LITHODES_TOKEN} and \env{LITHODES_CA}. Set them in \file{.Renviron}.
}
\usage{
stored_runs(server = getOption("lithodes.server"), ...)
stored_run(name, server = getOption("lithodes.server"), ...)
plugins(name = NULL, server = getOption("lithodes.server"))
}
\arguments{
\item{server}{\code{"HOST:PORT"}.}
\item{name}{For \code{stored_run}, such as \code{"runs/1"}. For \code{plugins}, a type such as
  \code{"tier4"}, a stock, or a kind such as \code{"selectivity"}.}
\item{...}{For \code{stored_runs}, the \code{kind} or the \code{stock} to list, such as \code{"fit"} or \code{"stocks/east"}.
  For \code{stored_run}, \code{strict} and \code{tables}.}
}
\value{\code{stored_run} gives a \link[=lithodes_result]{result}, and the others a data frame.}
\examples{
\donttest{
head(plugins())
plugins("tier4")$options[[1]]
}
\dontrun{
options(lithodes.server = "HOST:PORT")
fit <- assess("aigkc-east")
stored_run(attr(fit, "run"))$mmb
}
}
