"""How long claims stay open: the study of Duncan, Huynh, Duncan and Molinari."""
