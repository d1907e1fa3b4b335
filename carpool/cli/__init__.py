"""The command line."""

from carpool.cli.entry import main

__all__ = ["main"]
