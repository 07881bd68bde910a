"""The three kinds of `core.metric.Metric`: listed pairs, points, and paths in a street graph."""
