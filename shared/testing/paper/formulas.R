# Writes formulas.json: what R gives on the pooled rows. Run it from this folder.
library(survival)
pooled <- do.call(rbind, lapply(c("north", "south", "west"), function(site) cbind(read.csv(paste0(site, ".csv")), site)))
formulas <- c(
  "w ~ I(age >= 65)/weight",
  "w ~ weight:I(age < 60)",
  "w ~ 0 + I(age < 60) + weight",
  "w ~ stage + stage:I(treated == 1):weight",
  "w ~ poly(age, 4) * treated + scale(weight)",
  "w ~ stats::poly(height, degree = 2, raw = TRUE) + scale(age, scale = FALSE)",
  "w ~ cut(age, c(0, 55, 65, Inf)) * treated + factor(visits > 2)",
  "cbind(visits, 2 * died + treated) ~ age + stage",
  "survival::Surv(pmin(time, 730) / 365.25, died & time <= 730) ~ treated + cut(age, c(0, 60, Inf))",
  "Surv(time - visits / 100, 1 - (died == 0)) ~ treated + age",
  "Surv(time, visits %in% 1:3) ~ age"
)
fitOf <- function(text) {
  if (grepl("Surv", text)) return(coxph(as.formula(paste(text, "+ strata(site)")), pooled, eps = 1e-11))
  glm(as.formula(text), if (grepl("cbind", text)) binomial else gaussian, pooled, epsilon = 1e-13)
}
results <- lapply(formulas, function(text) {
  fit <- fitOf(text)
  slopes <- names(coef(fit)) != "(Intercept)"
  list(formula = text, coefficients = I(unname(coef(fit)[slopes])), errors = I(unname(sqrt(diag(vcov(fit)))[slopes])),
       deviance = if (inherits(fit, "coxph")) -2 * fit$loglik[2] else deviance(fit), aic = AIC(fit), first = unname(fitted(fit)["1"]))
})
jsonlite::write_json(results, "formulas.json", auto_unbox = TRUE, digits = 12, pretty = TRUE)
