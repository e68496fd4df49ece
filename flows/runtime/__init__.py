"""What the flows run on: the server, workers, Dask, the schedule, alerts and progress."""
