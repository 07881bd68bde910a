"""From a covering instance to its best solution. `weights` is the way in, and `stages` the way."""
