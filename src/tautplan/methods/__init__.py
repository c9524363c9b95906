"""Search methods, their budgets and their threads."""
