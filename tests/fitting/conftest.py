from data_commands import command, fit  # noqa: F401
