"""One instance on several workers: tasks as data, and any `concurrent.futures.Executor`."""
