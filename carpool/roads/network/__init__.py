"""Raw roads and a profile into one vehicle's network of edges and turns."""
