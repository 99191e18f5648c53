"""The JSON file and the workbook that ``Grid.save`` writes. docs/saved-grids.md describes them."""
