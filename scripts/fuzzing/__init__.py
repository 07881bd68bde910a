"""The fuzzer, its random cases, and the oracles that it shares with the tests."""
