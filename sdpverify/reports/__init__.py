"""Results for people to read, and forms for other tools to use."""
