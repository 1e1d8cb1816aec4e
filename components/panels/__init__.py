"""The page, one panel to a file. Whatever moves is driven from assets/js."""
