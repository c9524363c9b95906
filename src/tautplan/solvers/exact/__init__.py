"""The search, and then CP-SAT to prove its schedule optimal, improve it, or show that none exists."""
