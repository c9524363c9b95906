"""Projects whose tasks need skills: the search chooses who does what, as well as when."""
