"""What tags allow one vehicle: where it may drive, which way, and how fast."""
