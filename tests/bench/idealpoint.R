# idealpoint.R FILE ITERATIONS: runs pscl::ideal on a European Parliament file or an .ord file.
# Prints the chain's elapsed seconds, without its start-up, and the median effective sample size of
# the standardised ideal points after discarding the first sixth.
# Exits with 77 where a package is missing.
for (package in c("pscl", "posterior")) {
  if (!requireNamespace(package, quietly = TRUE)) quit(status = 77)
}
arguments <- commandArgs(TRUE)
if (length(arguments) == 0) quit()
iterations <- as.integer(arguments[2])
if (endsWith(arguments[1], ".ord")) {
  invisible(capture.output(codes <- pscl::readKH(arguments[1])$votes))
  choices <- (codes >= 1 & codes <= 3) + 2 * (codes >= 4 & codes <= 6)
  rownames(choices) <- NULL
} else {
  choices <- as.matrix(read.csv(arguments[1], fileEncoding = "latin1")[, -(1:5)])
}
choices <- choices[, colSums(choices == 1) > 0 & colSums(choices == 2) > 0]
choices <- choices[rowSums(choices == 1 | choices == 2) > 0, ]
calls <- pscl::rollcall(choices, yea = 1, nay = 2, missing = c(0, 3, 4), notInLegis = 5)

signs <- (choices == 1) - (choices == 2)
signs[signs == 0] <- NA
centred <- scale(signs, scale = FALSE)
centred[is.na(centred)] <- 0
start <- list(x = scale(svd(centred, nu = 1, nv = 0)$u), b = matrix(0, ncol(choices), 2))

timed <- function(count) {
  seconds <- system.time(capture.output(
    fit <- pscl::ideal(calls, maxiter = count, burnin = 0, thin = 1, startvals = start)
  ))[["elapsed"]]
  list(seconds = seconds, x = fit$x[, , 1])
}
set.seed(1)
invisible(timed(4)) # the first call also loads and compiles R code
short <- timed(4)
long <- timed(iterations)
draws <- t(scale(t(tail(long$x, iterations - iterations %/% 6))))
cat((long$seconds - short$seconds) * iterations / (iterations - 4),
    median(apply(draws, 2, posterior::ess_bulk)), "\n")
