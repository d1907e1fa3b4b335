"""Addresses as text: words, the keys of names, house numbers and postcodes. It knows no places."""
