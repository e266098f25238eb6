"""From the records of a program to the objects that run them. `linker` has the one registry."""

# Importing a module of links registers them.
from gpss.engine.link import (  # noqa: F401
    assembly_links,
    chain_links,
    control_links,
    definition_links,
    group_links,
    lifetime_links,
    routing_links,
    run_links,
    server_links,
    storing_links,
    stream_links,
    transput_links,
)
