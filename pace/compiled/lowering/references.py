"""Large named tuples, passed by their address.

By value, a helper would take seven arguments for each array of an engine's state, and most of the
compiler's time would go into moving those about.
"""

import hashlib
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_getattr_generic, models

_MOST_BY_VALUE = 3  # fields
_INDEX = ir.IntType(32)


class Reference(types.BaseNamedTuple):
    """Numba types its fields as those of any named tuple. Each mode has a subclass to load them."""

    def __init__(self, target: Any) -> None:
        self.target, self.fields = target, target.fields
        self.types = tuple(map(self.passed, target))
        # Symbols have this name, so it is short, and the same in every process.
        digest = hashlib.blake2b(f"{target}{self.fields}".encode(), digest_size=8).hexdigest()
        super().__init__(f"{target.instance_class.__name__}{type(self).__name__}_{digest}")

    def __getitem__(self, index: int) -> Any:
        return self.types[index]

    def __len__(self) -> int:
        return len(self.types)

    @classmethod
    def passed(cls, kind: Any) -> Any:
        """The type by which a value of this type is handed on."""
        large = isinstance(kind, types.BaseNamedTuple) and len(kind) > _MOST_BY_VALUE
        return cls(kind) if large else kind

    def load(self, context: Any, builder: Any, address: Any, kind: Any) -> Any:
        raise NotImplementedError


class Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@lower_getattr_generic(Reference)
def _field(context: Any, builder: Any, kind: Reference, pointer: Any, name: str) -> Any:
    index = kind.fields.index(name)
    address = builder.gep(pointer, [_INDEX(0), _INDEX(index)], inbounds=True)
    if isinstance(kind[index], Reference):
        return address
    return kind.load(context, builder, address, kind[index])
