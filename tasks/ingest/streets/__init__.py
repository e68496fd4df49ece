"""Read a map's streets, and make stretches of them."""
