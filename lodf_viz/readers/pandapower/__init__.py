"""pandapower networks: objects, JSON files and workbooks."""
