"""The playground: a page for trying curves, and the local server that answers it.

The page only draws and edits points. Every curve, measure and file comes from the library.
"""
