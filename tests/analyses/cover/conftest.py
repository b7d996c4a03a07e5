from support.unpaid import cases, estimate_again, run_off  # noqa: F401
