"""From bytes to text, numbers and names: what all readers share."""
