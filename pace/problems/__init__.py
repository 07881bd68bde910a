"""The problems. Each turns its input into covering instances and calls the pipeline."""
