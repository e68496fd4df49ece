"""Plan the same days under several configs, and say what differs. No published plan is read or touched."""
