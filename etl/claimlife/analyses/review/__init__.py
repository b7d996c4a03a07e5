"""What a reviewer would ask once the claims are valued: which look wrong, and which are one."""
