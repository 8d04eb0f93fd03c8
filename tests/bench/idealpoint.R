# idealpoint.R CHOICES ITERATIONS CHAINS DRAWS runs pscl::ideal on a table of 1, 0 and NA, with a
# process for each chain. It prints the elapsed seconds, without start-up, and writes the ideal
# points after the first sixth to DRAWS as floats, by chain, draw and member.
# idealpoint.R DRAWS MEMBERS CHAINS prints their least and median effective sample size.
# It exits with 77 where a package is missing.
for (package in c("pscl", "posterior")) {
  if (!requireNamespace(package, quietly = TRUE)) quit(status = 77)
}
arguments <- commandArgs(TRUE)
if (length(arguments) == 0) quit()
chains <- as.integer(arguments[3])

if (length(arguments) == 3) {
  members <- as.integer(arguments[2])
  draws <- matrix(readBin(arguments[1], "double", file.size(arguments[1]) / 4, size = 4), members)
  draws <- scale(draws)
  draws <- t(draws) * sign(colSums(draws * draws[, 1]))
  sizes <- apply(draws, 2, function(x) posterior::ess_bulk(matrix(x, ncol = chains)))
  cat(min(sizes), median(sizes), "\n")
  quit()
}

choices <- as.matrix(read.csv(arguments[1], header = FALSE))
iterations <- as.integer(arguments[2])
calls <- pscl::rollcall(choices, yea = 1, nay = 0)
centred <- scale(choices, scale = FALSE)
centred[is.na(centred)] <- 0
start <- list(x = scale(svd(centred, nu = 1, nv = 0)$u), b = matrix(0, ncol(choices), 2))

timed <- function(count, thin) {
  chain <- function(seed) {
    set.seed(seed)
    capture.output(fit <- pscl::ideal(calls, maxiter = count, burnin = count %/% 6, thin = thin,
                                      startvals = start))
    t(fit$x[, , 1])
  }
  seconds <- system.time(x <- parallel::mclapply(seq_len(chains), chain, mc.cores = chains))
  list(seconds = seconds[["elapsed"]], x = unlist(x))
}
invisible(timed(4, 1)) # the first call also loads and compiles R code
short <- timed(4, 1)
long <- timed(iterations, max(1, iterations %/% 6000))
writeBin(long$x, arguments[4], size = 4)
cat((long$seconds - short$seconds) * iterations / (iterations - 4), "\n")
