"""From the records of a program to the objects that run them. `linker` has the one registry."""

# Importing a module of links registers them. `linker.link_of` imports the seldom used ones.
from gpss.engine.link import (  # noqa: F401
    definition_links,
    lifetime_links,
    routing_links,
    run_links,
    server_links,
    storing_links,
)
