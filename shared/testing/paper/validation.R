# Writes validation.json: what R gives for validations and for the sites' own estimates. Run it from this folder.
library(survival)
sites <- c("north", "south", "west")
d <- do.call(rbind, lapply(sites, function(site) cbind(read.csv(paste0(site, ".csv")), site)))
logistic <- function(formula, rows, ...) glm(formula, binomial, rows, epsilon = 1e-13, ...)
wald <- function(fit, term) list(estimate = coef(fit)[[term]], standardError = sqrt(vcov(fit)[term, term]))

# DeLong's interval, made on the logit scale.
aucOf <- function(y, lp) {
  curve <- pROC::roc(y, lp, levels = 0:1, direction = "<")
  auc <- c(curve$auc)
  c(auc, plogis(qlogis(auc) + qnorm(c(0.025, 0.975)) * sqrt(pROC::var(curve, method = "delong")) / (auc * (1 - auc))))
}

# DerSimonian and Laird, with Higgins's prediction interval.
pooled <- function(effects) {
  y <- sapply(effects, `[[`, "estimate")
  v <- sapply(effects, `[[`, "standardError")^2
  q <- sum((y - weighted.mean(y, 1 / v))^2 / v)
  tau2 <- max(0, (q - length(y) + 1) / (sum(1 / v) - sum(1 / v^2) / sum(1 / v)))
  w <- 1 / (v + tau2)
  mean <- weighted.mean(y, w)
  list(q = q, tau2 = tau2, mean = mean + qnorm(c(0.5, 0.025, 0.975)) / sqrt(sum(w)),
       prediction = mean + qt(c(0.5, 0.025, 0.975), length(y) - 2) * sqrt(tau2 + 1 / sum(w)))
}

# No treated row of the west has this event, so that site is separated, and the sites differ.
d$y <- d$died * !(d$site == "west" & d$treated == 1)
west <- d[d$site == "west", ]
f <- y ~ treated + age
left <- lapply(sites, function(site) {
  own <- d[d$site == site, ]
  own$lp <- predict(logistic(f, d[d$site != site, ]), own)
  list(auc = aucOf(own$y, own$lp), intercept = wald(logistic(y ~ offset(lp), own), 1), slope = wald(logistic(y ~ lp, own), 2))
})

# One Newton step from the pooled slopes, with the intercept that suits them there.
x <- model.matrix(f, west)
slopes <- coef(logistic(f, d))[-1]
west$lp <- c(x[, -1] %*% slopes)
start <- logistic(y ~ offset(lp), west)
p <- fitted(start)
covariance <- solve(crossprod(x, p * (1 - p) * x))
step <- c(coef(start), slopes) + c(covariance %*% crossprod(x, west$y - p))
own <- lapply(c(treated = "treated", age = "age"), function(term) c(
  lapply(sites[1:2], function(site) wald(logistic(f, d[d$site == site, ]), term)),
  list(list(estimate = step[[term]], standardError = sqrt(covariance[term, term])))
))
coxStart <- coef(coxph(Surv(time, y) ~ treated + age + strata(site), d, eps = 1e-11))
still <- coxph(Surv(time, y) ~ treated + age, west, init = coxStart, iter.max = 0)
coxStep <- coxStart + c(vcov(still) %*% colSums(residuals(still, "score")))

# Risks by day 500 from one baseline for all sites, against Kaplan and Meier's, in groups of the sizes that the bins give.
cox <- coxph(Surv(time, died) ~ treated + age + strata(site), d, eps = 1e-11)
unstratified <- coxph(Surv(time, died) ~ treated + age, d, init = coef(cox), iter.max = 0)
risk <- 1 - c(summary(survfit(unstratified, newdata = d), times = 500)$surv)
sizes <- c(68, 75, 74, 72, 71)
fifth <- rep(1:5, sizes)[rank(risk, ties.method = "first")]
curves <- summary(survfit(Surv(time, died) ~ fifth, d, conf.type = "log-log"), times = 500)

jsonlite::write_json(list(
  auc = aucOf(d$died, 0.03 * d$age - 0.5 * d$treated + d$weight / 100),
  across = list(auc = lapply(left, `[[`, "auc"), intercept = pooled(lapply(left, `[[`, "intercept")), slope = pooled(lapply(left, `[[`, "slope"))),
  heterogeneity = lapply(own, function(effects) c(list(bySite = effects), pooled(effects))),
  coxStep = list(estimate = coxStep[["treated"]], standardError = sqrt(vcov(still)[1, 1])),
  cox = list(concordance = concordance(cox)$concordance, rows = sizes, expected = c(unname(tapply(risk, fifth, mean))),
             observed = 1 - cbind(curves$surv, curves$upper, curves$lower))
), "validation.json", auto_unbox = TRUE, digits = 10, pretty = TRUE)
