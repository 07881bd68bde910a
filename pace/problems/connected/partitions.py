"""Partitions of up to 15 slots in one word: four bits per slot, naming the lowest of its class."""

from pace.compiled.jit import helper, inline

SINGLETONS = 0xEDCBA9876543210


@inline
def leader(partition: int, slot: int) -> int:
    return partition >> 4 * slot & 15


@helper
def united(partition: int, size: int, one: int, other: int) -> int:
    """The partition with the classes of two slots made one."""
    low, high = leader(partition, one), leader(partition, other)
    low, high = min(low, high), max(low, high)
    for slot in range(high, size if low < high else 0):
        if leader(partition, slot) == high:
            partition -= (high - low) << 4 * slot
    return partition


@helper
def includes(coarse: int, fine: int, size: int) -> bool:
    """Whether the first joins all that the second does."""
    for slot in range(1, size):
        if leader(coarse, slot) != leader(coarse, leader(fine, slot)):
            return False
    return True


@helper
def without_first(partition: int, size: int) -> tuple[int, bool]:
    """The partition of the other slots, renumbered, and whether the first is joined to one."""
    rest, heir = SINGLETONS, -1
    for slot in range(1, size):
        if heir < 0 and not leader(partition, slot):
            heir = slot
        rest -= (slot - (leader(partition, slot) or heir)) << 4 * (slot - 1)
    return rest, heir > 0 or size == 1
