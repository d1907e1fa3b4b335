"""Sites, trucks and settings into the solver's instance."""
