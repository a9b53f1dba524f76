"""Small random questions, in one family for each class of rules and queries that is decided."""
