"""Pictures of a solution (extra `plot`)."""
