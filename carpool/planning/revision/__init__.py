"""Plans that the dispatcher has a hand in: routes taken as given, and an earlier plan brought up to date."""
