"""Payments that depend on lives: annuities, pensions and their expected cash flows."""
