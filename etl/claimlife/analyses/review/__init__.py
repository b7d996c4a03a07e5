"""What a reviewer would ask once the claims are valued: which look wrong, and which are one."""

from claimlife.analyses.review.exceptions import list_exceptions
from claimlife.analyses.review.pairs import propose_links, warn_of_unused_renumberings

STEPS = (list_exceptions, propose_links, warn_of_unused_renumberings)
