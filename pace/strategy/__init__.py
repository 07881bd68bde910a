"""Which engine gets which piece. `catalog` lists the engines, and `schedule` runs them."""
