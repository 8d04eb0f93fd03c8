# What summarise.c prints, from the posterior package. Exits with 77 where that is missing.
if (!requireNamespace("posterior", quietly = TRUE)) quit(status = 77)
for (line in readLines(commandArgs(TRUE)[1])) {
  numbers <- as.numeric(strsplit(line, " ")[[1]])
  x <- matrix(numbers[-(1:2)], ncol = numbers[1])
  found <- c(mean(x), sd(x), quantile(x, c(0.025, 0.5, 0.975)),
             posterior::rhat(x), suppressWarnings(posterior::ess_bulk(x)))
  cat(ifelse(is.na(found), "nan", sprintf("%.12g", found)), "\n")
}
