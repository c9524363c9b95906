"""How far the tasks of a schedule can slide: for float, and for tasks that are as late as possible."""
