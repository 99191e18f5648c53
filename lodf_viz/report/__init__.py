"""From a link to its result, and all that shows a result: panels, the page and the exports. None of it needs Dash."""
