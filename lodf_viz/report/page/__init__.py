"""The page that the app and an offline file share: its fixed layout, and what fills it for a grid and a result."""
