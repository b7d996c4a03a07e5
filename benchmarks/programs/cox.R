# One Cox fit by survival::coxph, or by agreg.fit, the routine within it.
library(survival)

arguments <- commandArgs(trailingOnly = TRUE)
data <- matrix(readBin(arguments[1], "double", file.size(arguments[1]) / 8), ncol = 24, byrow = TRUE)
spells <- Surv(data[, 1], data[, 2], data[, 3])
stratum <- as.integer(data[, 4]) + 1L
x <- data[, -(1:4)]
rm(data)

seconds <- system.time(
  fit <- if (arguments[2] == "coxph") {
    coxph(spells ~ x + strata(stratum), ties = "efron")
  } else {
    agreg.fit(
      x, spells, stratum,
      offset = NULL, init = NULL, control = coxph.control(), weights = NULL,
      method = "efron", rownames = NULL, resid = FALSE
    )
  }
)[["elapsed"]]

numbers <- function(values) paste(sprintf("%.17g", values), collapse = ", ")
cat(sprintf(
  '{"seconds": %f, "coefficients": [%s], "std_errors": [%s]}\n',
  seconds, numbers(fit$coefficients), numbers(sqrt(diag(fit$var)))
))
