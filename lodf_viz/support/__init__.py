"""Tools that know nothing of power grids: graphs, progress reports, and files on disk."""
