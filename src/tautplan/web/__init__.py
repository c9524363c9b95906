"""The planner's page: a local server, and the five steps from a file to a levelled file."""
