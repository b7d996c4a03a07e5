# Person-years and deaths by age and calendar year, by survival::pyears.
library(survival)

arguments <- commandArgs(trailingOnly = TRUE)
lives <- matrix(readBin(arguments[1], "double", file.size(arguments[1]) / 8), ncol = 3, byrow = TRUE)
start <- as.numeric(as.Date(arguments[2]))
end <- as.numeric(as.Date(arguments[3]))
years <- as.integer(substr(arguments[2], 1, 4)):as.integer(substr(arguments[3], 1, 4))
new_years <- as.numeric(as.Date(paste0(c(years, max(years) + 1), "-01-01")))
ages <- 0:130

seconds <- system.time({
  days <- pmin(lives[, 2], end) - start + 1
  died <- lives[, 3] == 1 & lives[, 2] <= end
  age <- tcut(start - lives[, 1], c(ages, 131) * 365.25, labels = ages)
  year <- tcut(rep(start, nrow(lives)), new_years, labels = years)
  fit <- pyears(Surv(days, died) ~ age + year, scale = 1)
  exposure <- sweep(fit$pyears, 2, diff(new_years), "/")
  rates <- fit$event / exposure
})[["elapsed"]]

cells <- sprintf(
  '{"year": %d, "age": %d, "years": %.17g, "deaths": %.0f}',
  years[col(exposure)], ages[row(exposure)], exposure, fit$event
)
cat(sprintf('{"seconds": %f, "cells": [%s]}\n', seconds, paste(cells, collapse = ", ")))
