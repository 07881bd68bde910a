"""Large named tuples, passed by their address.

By value, a helper would take seven arguments for each array of an engine's state, and most of the
compiler's time would go into moving those about.
"""

from typing import Any

from numba import types
from numba.core import cgutils, imputils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import lower_getattr_generic, models, register_model

_MOST_BY_VALUE = 3  # fields


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return f"{self.target.instance_class.__name__}{self._code}", ()


def passed(kind: Any) -> Any:
    """The type by which a value of this type is handed on."""
    large = isinstance(kind, types.BaseNamedTuple) and len(kind) > _MOST_BY_VALUE
    return Reference(kind) if large else kind


@register_model(Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        fields = kind.target.fields
        return passed(kind.target[fields.index(name)]) if name in fields else None


@lower_getattr_generic(Reference)
def _field(context: Any, builder: Any, kind: Reference, pointer: Any, name: str) -> Any:
    index = kind.target.fields.index(name)
    address, result = cgutils.gep_inbounds(builder, pointer, 0, index), passed(kind.target[index])
    value = address if isinstance(result, Reference) else _constant(builder, address)
    return imputils.impl_ret_untracked(context, builder, result, value)


def _constant(builder: Any, address: Any) -> Any:
    """A tuple never changes, so a load from it may leave a loop, whatever that stores."""
    value = builder.load(address)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value
