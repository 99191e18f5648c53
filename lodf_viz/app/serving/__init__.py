"""The WSGI app: its routes, its caches and its slow work. It keeps no per-user state."""
