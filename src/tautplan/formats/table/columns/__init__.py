"""Step 2: find the task list among the sheets, and the role of each column."""
