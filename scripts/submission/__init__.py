"""An archive for a grader."""
