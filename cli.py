"""Runs Carpool from a checkout: python cli.py --help"""

from carpool.cli import main

if __name__ == "__main__":
    main()
