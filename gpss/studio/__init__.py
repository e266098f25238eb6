"""`gpss studio`: one page in a browser, on which a model is edited, run, watched and studied.

The server holds one `workspace`, of which the page in `panes` is a view. The run and the experiment
each have a process of their own (`runner` and `experimenter`), which exchanges the records of
`messages` with the server. Only `server` and `panes` need NiceGUI.
"""
