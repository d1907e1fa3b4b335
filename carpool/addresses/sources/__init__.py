"""Extracts, registers and geocoders, each turned into the entries of an index."""
