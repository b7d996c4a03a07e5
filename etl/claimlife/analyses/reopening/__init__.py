"""The reserve for closed claims that will reopen, by Balcarek's method."""
