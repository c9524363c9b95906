"""One folder for each solver, from its lowering to its search. `dispatch` chooses among them."""
