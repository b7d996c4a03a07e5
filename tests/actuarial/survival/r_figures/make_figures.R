# Makes up 300 claims with ties, late entry and strata, and writes R's figures for them.
# Run in this folder: Rscript make_figures.R
# The french_*.csv files beside it are R's figures for CASdatasets' freptftempdis.
library(survival)
set.seed(5)
save <- function(frame, name) write.csv(frame, paste0(name, ".csv"), row.names = FALSE, na = "")

n <- 300
claims <- data.frame(
  age = sample(20:64, n, TRUE),
  sex = sample(c("F", "M"), n, TRUE),
  trade = sample(c("a", "b", "c"), n, TRUE),
  region = sample(c("north", "south"), n, TRUE),
  entry_days = sample(c(rep(0, 12), 1:12), n, TRUE)
)
risk <- with(claims, exp(-0.02 * age + 0.4 * (sex == "M") + 0.3 * (trade == "c")))
lasts <- ceiling(rexp(n, risk / 8))
watched <- sample(5:50, n, TRUE)
claims$exit_days <- claims$entry_days + pmin(lasts, watched)
claims$is_terminated <- lasts <= watched
claims$cause <- ifelse(claims$is_terminated, sample(c("death", "other", "other"), n, TRUE), "open")
spells <- with(claims, Surv(entry_days, exit_days, is_terminated))

fit <- coxph(spells ~ age * sex + trade + strata(region), claims)
drift <- cox.zph(fit, terms = FALSE)
save(data.frame(
  term = names(coef(fit)), estimate = coef(fit), std_error = sqrt(diag(vcov(fit))),
  p_value = summary(fit)$coefficients[, 5], lower = summary(fit)$conf.int[, 3],
  upper = summary(fit)$conf.int[, 4], ph_chi_square = head(drift$table[, "chisq"], -1)
), "coefficients")
save(cbind(
  claims, martingale = resid(fit, "martingale"), deviance = resid(fit, "deviance"),
  dfbetas = resid(fit, "dfbetas")
), "claims")
ended <- claims[claims$is_terminated, ]
in_order <- as.integer(rownames(ended))[order(ended$region, ended$exit_days)]
save(data.frame(row = in_order - 1, resid(fit, "schoenfeld"), row.names = NULL), "schoenfeld")
save(basehaz(fit, centered = FALSE), "baseline")

curve <- summary(survfit(spells ~ 1), censored = TRUE)
save(with(curve, data.frame(days = time, at_risk = n.risk, survival = surv, std_error = std.err,
                            survival_lower = lower, survival_upper = upper)), "kaplan_meier")
states <- factor(claims$cause, c("open", "death", "other"))
late <- survfit(Surv(entry_days, exit_days, states) ~ 1, claims, id = seq_len(n))
from_injury <- survfit(Surv(exit_days, states) ~ 1, claims)
stopifnot(identical(late$time, from_injury$time))
save(data.frame(late_entry = late$pstate[, 2], from_injury = from_injury$pstate[, 2],
                std_error = from_injury$std.err[, 2]), "death_incidence")

rates <- data.frame(age = 30:39, weight = c(3, 5, 8, 9, 9, 7, 6, 4, 2, 1),
                    q = c(.11, .1, .13, .12, .16, .15, .19, .18, .25, .22))
save(rates, "rates")
quadratic <- lm(q ~ age + I(age^2), rates, weights = weight)
gompertz <- lm(log(q) ~ age, rates, weights = weight)
logistic <- glm(sex == "M" ~ age + exit_days, binomial, claims)
middle <- quantile(survfit(spells ~ 1), 0.5)
# survdiff takes no late entry, but Mantel and Haenszel's test on each day's claims is the same.
days <- survSplit(Surv(entry_days, exit_days, is_terminated) ~ trade, claims, cut = 1:100)
days <- days[ave(days$exit_days, days$exit_days, FUN = length) > 1, ]
figures <- c(
  log_likelihood = fit$loglik[2], likelihood_ratio = 2 * diff(fit$loglik), wald = fit$wald.test,
  score = fit$score, concordance = unname(fit$concordance["concordance"]),
  concordance_error = unname(fit$concordance["std"]), ph_global = drift$table["GLOBAL", "chisq"],
  log_rank = survdiff(Surv(exit_days, is_terminated) ~ trade, claims)$chisq,
  log_rank_late = unname(with(days, mantelhaen.test(trade, is_terminated, exit_days))$statistic),
  median = unname(middle$quantile), median_lower = unname(middle$lower),
  median_upper = unname(middle$upper),
  quadratic = unname(coef(quadratic)), quadratic_error = unname(sqrt(diag(vcov(quadratic)))),
  quadratic_aic = AIC(quadratic),
  gompertz = unname(coef(gompertz)), gompertz_error = unname(sqrt(diag(vcov(gompertz)))),
  gompertz_aic = AIC(gompertz) + 2 * sum(log(rates$q)),
  logistic = unname(coef(logistic)), logistic_error = unname(sqrt(diag(vcov(logistic))))
)
save(data.frame(figure = names(figures), value = figures), "figures")
