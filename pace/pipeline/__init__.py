"""From a covering instance to its best solution. Callers use `weights`, which runs `stages`."""
