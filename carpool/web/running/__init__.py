"""A day while its trucks are out: the drivers' reports, the live board, and what a company may follow."""
