"""Step 3: from rows to tasks, with their outline, links and resources."""
