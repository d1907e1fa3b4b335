"""A table's rows into sites, each judged by itself."""
