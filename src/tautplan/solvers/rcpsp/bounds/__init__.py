"""Lower bounds on the makespan of the classic problem."""
