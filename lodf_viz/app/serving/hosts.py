"""Which names a server on the loopback address answers to.

A page on any site can make the browser send requests there, under that site's own name (DNS rebinding).
Only the Host header tells those from the user's own.
"""

import os
import sys
from collections.abc import Mapping
from ipaddress import ip_address
from urllib.parse import urlsplit

VARIABLE = "LODF_VIZ_HOSTS"
_COLABS_PROXIES = (".codatalab-user-runtimes.internal", ".colab.dev")
_EVERY_ADDRESS = ("0.0.0.0", "::")


def is_loopback(host: str) -> bool:
    try:
        address = ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def is_allowed(environ: Mapping[str, str], listening_on: str | None) -> bool:
    """``listening_on`` is the host that the server was given, if it was not started by a WSGI server."""
    own = listening_on or environ.get("SERVER_NAME", "")
    if not is_loopback(environ.get("REMOTE_ADDR", "")) or own in _EVERY_ADDRESS or "HTTP_HOST" not in environ:
        return True
    allowed = {_name(entry) for entry in [*os.environ.get(VARIABLE, "").split(","), listening_on or ""]} - {""}
    name = _name(environ["HTTP_HOST"])
    if "google.colab" in sys.modules and name.endswith(_COLABS_PROXIES):
        return True
    return is_loopback(name) or name in allowed or "*" in allowed


def _name(host: str) -> str:
    """Without its scheme, port or brackets, in lower case."""
    try:
        parts = urlsplit("//" + host.strip().rpartition("://")[2])
    except ValueError:
        return ""
    return "" if parts.username is not None else (parts.hostname or "").removesuffix(".")
