"""What a source knows of addresses, filed in SQLite so that a look-up reads only the little it needs."""
