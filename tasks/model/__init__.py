"""What the steps hand to each other: a day, its jobs, their plans, and the local clock."""
