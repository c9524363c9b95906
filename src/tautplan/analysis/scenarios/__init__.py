"""What more resources would buy: the time that one more unit saves, and the units that meet a date."""
