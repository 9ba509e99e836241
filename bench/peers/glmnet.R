# Times glmnet at the loosest threshold that comes near enough. Input: X by rows, y, the solution.
suppressMessages(library(glmnet))
args <- commandArgs(trailingOnly = TRUE)
given <- setNames(as.list(as.numeric(args[-1])), c("rows", "width", "l1", "l2", "accuracy"))
input <- file(args[1], "rb")
x <- matrix(readBin(input, "double", given$rows * given$width), given$rows, byrow = TRUE)
y <- readBin(input, "double", given$rows)
solution <- readBin(input, "double", given$width)
close(input)

fit <- function(threshold) {
  strength <- given$l1 + given$l2
  seconds <- system.time(
    model <- glmnet(x, y, "binomial", alpha = given$l1 / strength, lambda = strength,
                    standardize = FALSE, intercept = FALSE, thresh = threshold)
  )[["elapsed"]]
  c(seconds, sqrt(sum((as.numeric(model$beta) - solution)^2) / sum(solution^2)))
}

threshold <- Find(function(threshold) fit(threshold)[2] <= given$accuracy, 10^-(7:20))
runs <- replicate(3, fit(threshold))
cat(sprintf('{"seconds": %g, "distance": %g}', min(runs[1, ]), runs[2, 1]))
