"""A table's rows into sites or trucks, each judged by itself."""
