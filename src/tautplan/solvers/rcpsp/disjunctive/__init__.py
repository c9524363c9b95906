"""Shops: projects in which no resource can serve two tasks at once, and the tabu search that suits them."""
