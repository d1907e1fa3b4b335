"""Files, downloads and graphs into raw roads: the map as it is drawn, for any vehicle."""
