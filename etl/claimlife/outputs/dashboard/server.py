"""The address by which Superset reaches PostgreSQL. It never holds a password."""

import re
from dataclasses import dataclass
from typing import Self
from urllib.parse import parse_qsl, unquote, urlsplit

from claimlife.errors import ClaimlifeError

EXAMPLE = "postgresql://reader@HOST/DATABASE"
_ASK_FOR_PASSWORD = "XXXXXXXXXX"
"""In place of a password, this makes Superset ask for one when it imports the file."""


@dataclass(frozen=True)
class Server:
    name: str
    uri: str

    @classmethod
    def at(cls, url: str) -> Self:
        """No refusal quotes the URL, for it may hold a password."""
        url = re.sub(r"^postgres(ql)?(\+\w+)?:", "postgresql:", url.strip())
        unreadable = ClaimlifeError(
            f"The server's address cannot be read. Write it as {EXAMPLE}, with no password."
        )
        try:
            parts = urlsplit(url)
            _ = parts.port
        except ValueError:
            raise unreadable from None
        if parts.password is not None or any(
            "password" in k.lower() for k, _ in parse_qsl(parts.query)
        ):
            raise ClaimlifeError(
                f"Leave the password out, as in {EXAMPLE}. Superset asks for it when it imports "
                "the dashboard."
            )
        database = parts.path.removeprefix("/")
        is_whole = parts.scheme == "postgresql" and parts.username and parts.hostname and database
        if not is_whole or url.count("@") > 1 or parts.fragment:
            raise unreadable
        return cls(
            name=unquote(f"{parts.netloc}/{database}"),
            uri=url.replace("@", f":{_ASK_FOR_PASSWORD}@").replace(":", "+psycopg2:", 1),
        )
