"""Routes under change, the journal that takes a move back, and snapshots."""
