# Prints glmnet's CPU time and coefficients for a logistic lasso on a LIBSVM file, reading aside.
args <- commandArgs(TRUE)
lines <- readLines(args[1])
cells <- matrix(scan(text = chartr(":", " ", sub("^\\S+", "", lines)), quiet = TRUE), 2)
sizes <- nchar(lines) - nchar(gsub(":", "", lines, fixed = TRUE))
x <- Matrix::sparseMatrix(rep(seq_along(lines), sizes), cells[1, ], x = cells[2, ])
y <- startsWith(lines, "1")
loadNamespace("glmnet") -> loaded
time <- system.time(fit <- glmnet::glmnet(x, y, "binomial", lambda = as.numeric(args[2]), thresh = 1e-12))
cat(sprintf('{"seconds": %f, "coefficients": [%s]}', sum(time[1:2]), paste(as.numeric(fit$beta), collapse = ",")))
