# One chain of pscl's ideal-point sampler on the 109th US Senate, whose roll calls come with pscl.
# The script is serial and knows nothing of funcentric. To run four chains in parallel:
#
#   funcentric sweep --param chain=1:4:4 -- Rscript ideal_chain.R {seed} 2000
#
# Arguments: the seed, the iterations, and optionally how many of the first votes to use.
suppressMessages(library(pscl))
arguments <- as.integer(commandArgs(trailingOnly = TRUE))
set.seed(arguments[1])
iterations <- arguments[2]

data(s109)
used <- if (length(arguments) > 2) arguments[3] else s109$m
senate <- rollcall(s109$votes[, seq_len(used)], yea = s109$codes$yea, nay = s109$codes$nay,
                   missing = s109$codes$missing, notInLegis = s109$codes$notInLegis,
                   legis.names = rownames(s109$votes))
fit <- ideal(senate, maxiter = iterations, burnin = iterations %/% 2, thin = 5, normalize = TRUE)

# The model cannot tell left from right, so Republicans are put on the positive side.
position <- fit$xbar[, 1]
republican <- s109$legis.data$party[match(names(position), rownames(s109$votes))] == "R"
position <- position * sign(mean(position[republican]))

cat(sprintf("republicans=%.6f\n", mean(position[republican])))
cat(sprintf("others=%.6f\n", mean(position[!republican])))
cat(sprintf("kennedy=%.6f\n", position["KENNEDY (D MA)"]))
cat(sprintf("chafee=%.6f\n", position["CHAFEE (R RI)"]))
