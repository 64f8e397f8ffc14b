"""The shortest forms that we can find, and certified bounds on the shortest there are."""
