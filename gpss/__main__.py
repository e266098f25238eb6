"""`python -m gpss` is the `gpss` command."""

from gpss.cli import main

if __name__ == "__main__":
    main()
