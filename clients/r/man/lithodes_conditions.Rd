\name{lithodes_conditions}
\alias{lithodes_conditions}
\title{Errors and findings}
\description{Catch these by their class. Their messages may be reworded.}
\section{Errors}{
Each is also a \code{lithodes_error}.
\describe{
\item{\code{lithodes_input_error}}{A file, a data frame or an option cannot be used.}
\item{\code{lithodes_strict_error}}{With \code{strict = TRUE}, there is a serious finding, such as a
  fit that did not converge. The condition's \code{result} holds the result.}
\item{\code{lithodes_service_error}}{The server could not be reached, or could not do the work. The
  condition's \code{code} is gRPC's, such as \code{"UNAVAILABLE"}.}
\item{\code{lithodes_not_found}}{The command is not installed, or cannot be started.}
}
}
\section{Findings}{
A finding is something that Lithodes has to say about a result. Each is a \code{lithodes_finding},
and has a class for its code, such as \code{lithodes_not_converged}, and one for its severity:
\describe{
\item{\code{lithodes_serious}}{A warning: the advice is probably wrong.}
\item{\code{lithodes_doubt}}{A warning: worth a look.}
\item{\code{lithodes_note}}{A message: how the input was understood.}
}
Its \code{code}, \code{severity}, \code{table}, \code{series} and \code{year} are those of its row in
\code{result$findings}.
}
\section{Others}{
\describe{
\item{\code{lithodes_simulated}}{A message: some of the data are simulated.}
\item{\code{lithodes_saved}}{A message: where a report was written, or a run stored.}
\item{\code{lithodes_warning}}{A warning: the result stands, but a file or a table is lacking.}
}
}
\examples{
\donttest{
tryCatch(assess("no-such-stock"), lithodes_input_error = conditionMessage)
fit <- suppressWarnings(assess("pigkc-tier5"), classes = "lithodes_doubt")
}
}
