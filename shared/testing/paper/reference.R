# Draws three sites' rows, and writes what R finds on them pooled. Run it in this folder: Rscript reference.R
library(survival)
library(jsonlite)
set.seed(25)
n <- 360
d <- data.frame(
  site = rep(c("north", "south", "west"), c(160, 120, 80)), age = round(rnorm(n, 60, 12)), treated = rbinom(n, 1, 0.45),
  stage = sample(c("I", "II", "III"), n, TRUE), weight = round(rnorm(n, 78, 12), 1), height = round(rnorm(n, 1.7, 0.08), 2),
  chol = round(rnorm(n, 210, 35)), w = round(runif(n, 0.5, 3), 2)
)
risk <- 0.03 * (d$age - 60) - 0.6 * d$treated + 0.5 * (d$stage == "III")
death <- rexp(n, exp(risk) / 900)
leaving <- runif(n, 200, 2500)
d$time <- ceiling(pmin(death, leaving))
d$died <- as.integer(death <= leaving)
d$visits <- rpois(n, exp(0.8 + risk / 2))
d$chol[sample(n, 30)] <- NA
d$stage[sample(n, 12)] <- NA
# The west has no value at all, and so no row for a model that needs one.
d$marker <- ifelse(d$site == "west", NA, round(exp(rnorm(n, risk)), 2))
for (name in unique(d$site)) write.csv(d[d$site == name, -1], paste0(name, ".csv"), row.names = FALSE, quote = FALSE)

flow <- nrow(d)
d$bmi <- d$weight / d$height^2
d$band <- cut(d$age, c(0, 55, 65, Inf))
d$time2 <- pmin(d$time, 730)
d$died2 <- ifelse(d$time <= 730, d$died, 0)
d <- subset(d, age >= 40)
flow <- c(flow, nrow(d))
d <- subset(d, bmi < 36 | is.na(chol))
flow <- c(flow, nrow(d))

exact <- glm.control(1e-14)
model <- function(fit, rows = nobs(fit)) {
  terms <- setdiff(names(coef(fit)), "(Intercept)")
  list(rows = rows, coefficients = unname(coef(fit)[terms]), covariance = unname(vcov(fit)[terms, terms, drop = FALSE]))
}
cox <- function(formula, data) with(list(fit = coxph(update(formula, . ~ . + strata(site)), data)), model(fit, fit$n))
byGroup <- function(f) c(list(f(d)), unname(lapply(split(d, d$treated), f)))
summaries <- function(column, weighted) byGroup(function(rows) {
  rows <- rows[!is.na(rows[[column]]), ]
  x <- rows[[column]]
  w <- if (weighted) rows$w else rep(1, length(x))
  list(mean = weighted.mean(x, w), deviation = sqrt(cov.wt(cbind(x), w, method = "ML")$cov[1] * length(x) / (length(x) - 1)))
})
shares <- function(weighted) t(sapply(byGroup(function(rows) {
  w <- if (weighted) rows$w / sum(rows$w) else rep(1, nrow(rows))
  unname(tapply(w, addNA(factor(rows$stage)), sum))
}), c))
complete <- subset(d, !is.na(stage) & !is.na(chol))

write_json(list(
  flow = flow,
  plain = list(chol = summaries("chol", FALSE), stage = t(shares(FALSE))),
  weighted = list(chol = summaries("chol", TRUE), stage = t(shares(TRUE))),
  models = list(
    crude = cox(Surv(time, died) ~ treated, d),
    adjusted = cox(Surv(time, died) ~ treated + age + stage + bmi, d),
    early = cox(Surv(time2, died2) ~ treated + band, d),
    young = cox(Surv(time, died) ~ treated, subset(d, age < 65 & stage %in% c("II", "III"))),
    odds = model(glm(died ~ treated + age, binomial, d, control = exact)),
    visits = model(glm(visits ~ treated + age, poisson, d, control = exact)),
    chol = model(lm(chol ~ treated + bmi, d)),
    marker = model(lm(log(marker) ~ treated + age, d))
  ),
  sameRows = list(crude = cox(Surv(time, died) ~ treated, complete), adjusted = cox(Surv(time, died) ~ treated + stage + chol, complete))
), "reference.json", digits = 12, auto_unbox = TRUE)
