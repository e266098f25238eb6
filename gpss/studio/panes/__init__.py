"""The page. Each pane builds its elements once, and its `refresh` brings them up to the workspace.

A model's text reaches the browser only as data, which is shown as text. The one exception is the
SVG of diagrams and curves, in which `gpss.reports` has escaped it, and the browser cleans it too.
"""
