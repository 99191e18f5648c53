"""The page: its fixed layout, and what it is sent for each link."""
