"""Tables as text: CSV, TSV, and numbers between blanks."""
