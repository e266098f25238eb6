from data_commands import command  # noqa: F401
