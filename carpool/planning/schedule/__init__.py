"""The solver's trips into routes that a driver can follow."""
