"""The reduction rules, and the trail that lifts a solution back through them."""
