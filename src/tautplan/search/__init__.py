"""What every search shares: its budget, run, threads and executors, task lists, and the evolution."""
