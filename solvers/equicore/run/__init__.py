"""One request, from validation to a proved answer."""
