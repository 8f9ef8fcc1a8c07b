\name{read_stock}
\alias{read_stock}
\alias{next_year}
\alias{import_gmacs}
\alias{export_gmacs}
\title{Read and write stocks}
\description{
\code{read_stock} checks that a stock can be read, and keeps its options for other verbs. Each of them
reads its files again.

\code{next_year} writes a stock, opened for one more year. \code{import_gmacs} writes a GMACS model as a stock
folder, and \code{export_gmacs} does the reverse.
}
\usage{
read_stock(stock, ...)
next_year(stock, out, ...)
import_gmacs(folder, out, ...)
export_gmacs(stock, out, ...)
}
\arguments{
\item{stock}{A bundled stock's name, a stock folder or a GMACS folder.}
\item{folder}{The folder that holds \file{gmacs.dat}.}
\item{out}{A new or empty folder.}
\item{...}{Options by name.}
}
\section{Options}{
\describe{
\item{\code{data}, \code{columns}}{For \code{read_stock}, as for \code{\link{assess}}. For \code{next_year},
  the new year's rows or whole updated tables.}
\item{\code{gmacs_version}, \code{biomass_unit}, \code{numbers_unit}}{As for \code{\link{assess}}. \code{export_gmacs} takes
  the version to write for.}
\item{\code{simulated}}{For \code{next_year}: with \code{TRUE}, the tables that get new rows are labelled as
  simulated.}
\item{\code{start}, \code{fit}}{For \code{next_year}: last year's estimates, or \code{fit = FALSE} to go
  without.}
\item{\code{pin}}{For \code{export_gmacs}: with \code{TRUE}, fit the stock and write the estimates as
  \file{gmacs.pin}. \code{start} writes those of an earlier fit.}
}
}
\value{\code{read_stock} gives a stock, for any verb that takes one stock and \code{data}. The others give a
  \link[=lithodes_result]{result} with \code{findings}.}
\examples{
\donttest{
stock <- read_stock("aigkc-east")
next_year(stock, tempfile(), fit = FALSE)
}
\dontrun{
import_gmacs("gmacs-folder", "my-stock")
export_gmacs("my-stock", "for-reviewers", pin = TRUE)
}
}
