"""Tables of buses, lines and coordinates, from CSV files, workbooks and graphs."""
