"""What only GPSS World needs checked."""

from gpss.check.world import world_builders, world_restrictions  # noqa: F401  (they register)
