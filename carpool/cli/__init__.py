"""The command line."""

from carpool.cli.app import main

__all__ = ["main"]
