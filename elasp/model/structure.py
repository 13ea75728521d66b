"""The base of the model: immutable, hashable and totally ordered records."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import repeat
from operator import itemgetter
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar, dataclass_transform

T = TypeVar("T")

Unordered = tuple[T, ...]
"""A field that is a set. It is stored sorted, so that equal sets make equal structures."""

# A structure is a tuple of its type's name and its fields: hashing, comparing and sorting then
# run in C, which dataclasses cannot offer. Type checkers are not told, so no code relies on it.
if TYPE_CHECKING:
    _Storage = object
else:
    _Storage = tuple

_new: Callable[..., Any] = tuple.__new__


def _as_set(items: Iterable[Any]) -> tuple[Any, ...]:
    """The items sorted and without repeats, except that two or more never shrink to one.

    DisjointClasses(A A) says that A is empty, which DisjointClasses(A) would not.
    """
    given = tuple(items)
    distinct = tuple(sorted(set(given)))
    return given[:2] if len(distinct) == 1 else distinct


@dataclass_transform(frozen_default=True)
class _Fields(type):
    """The metaclass that turns type annotations into read-only fields, after inherited ones."""

    def __new__(mcs, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> type:
        cls: Any = super().__new__(mcs, name, bases, {**body, "__slots__": ()})
        hints = {k: v for k, v in cls.__annotations__.items() if not v.startswith("ClassVar")}
        cls._defaults = cls._defaults | {field: body[field] for field in hints if field in body}
        for index, (field, hint) in enumerate(hints.items(), len(cls.__match_args__)):
            setattr(cls, field, property(itemgetter(index + 1)))
            cls.__match_args__ += (field,)  # type: ignore[misc]
            if hint.startswith("Unordered["):
                cls._sets += (index,)
        cls._tag = (name,)
        cls._plain_arity = None if cls._sets else len(cls.__match_args__)
        return cls  # type: ignore[no-any-return]


class Structure(_Storage, metaclass=_Fields):
    """An immutable record. A subclass declares its fields by annotations, as a dataclass does.

    Two structures are equal if their types and fields are. They can be hashed, sorted, and taken
    apart by `match`.
    """

    _defaults: ClassVar[dict[str, Any]] = {}
    _sets: ClassVar[tuple[int, ...]] = ()

    if TYPE_CHECKING:

        def __lt__(self, other: Structure) -> bool: ...

        def fields(self) -> tuple[Any, ...]: ...

    else:
        __match_args__ = ()

        def __new__(cls, *values, **named):
            if named or len(values) != cls._plain_arity:
                return _new(cls, (cls.__name__, *cls._complete(values, named)))
            return _new(cls, cls._tag + values)

        def fields(self):
            """The values of the fields, in order."""
            return self[1:]

    @classmethod
    def _complete(cls, values: tuple[Any, ...], named: dict[str, Any]) -> list[Any]:
        fields = list(values)
        if named or len(values) != len(cls.__match_args__):
            rest: tuple[str, ...] = cls.__match_args__[len(values) :]
            given = cls._defaults | named
            if not rest or not named.keys() <= set(rest) <= given.keys():
                raise TypeError(f"{cls.__name__} takes the fields {cls.__match_args__}")
            fields += [given[field] for field in rest]
        for index in cls._sets:
            fields[index] = _as_set(fields[index])
        return fields

    @classmethod
    def many(cls, *columns: Iterable[Any]) -> Iterator[Self]:
        """One structure for each row, given a column for each field.

        This is much quicker than calling the class for each row, but checks nothing: every field
        must be given, and an `Unordered` one must be sorted already.
        """
        return map(_new, repeat(cls), zip(repeat(cls.__name__), *columns))

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.fields()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.fields()))})"

    def walk(self) -> Iterator[Structure]:
        """This structure and all those inside it, depth first and from left to right."""
        stack: list[Any] = [self]
        while stack:
            item = stack.pop()
            if isinstance(item, Structure):
                yield item
            if isinstance(item, tuple):
                stack += reversed(item)

    def replace(self, substitute: Callable[[Structure], Structure | None]) -> Self:
        """A copy in which each part is replaced by `substitute(part)`, unless that is None.

        Outer parts are offered first, and a replacement is not searched further.
        """

        def rebuild(item: Any) -> Any:
            if isinstance(item, Structure):
                return substitute(item) or type(item)(*map(rebuild, item.fields()))
            return tuple(map(rebuild, item)) if isinstance(item, tuple) else item

        return rebuild(self)  # type: ignore[no-any-return]
