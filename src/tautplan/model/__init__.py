"""Projects in their users' words, their validation, and the schedule checker."""
