"""A family of sets that can be asked for subsets quickly. Each set is the bits of an integer."""

from __future__ import annotations

_BUCKET_SIZE = 12


class SetTrie:
    """Sets, kept in a trie by their largest members so that a subset is found without a scan.

    A node lists its sets in a bucket. When that is full, they move to children, by largest member.

    >>> family = SetTrie()
    >>> family.add(0b0110)
    >>> family.holds_subset_of(0b1110), family.holds_subset_of(0b1100)
    (True, False)
    """

    __slots__ = ("_bucket", "_children", "_keys")

    def __init__(self) -> None:
        self._bucket: list[int] = []
        self._children: dict[int, SetTrie] = {}
        self._keys = 0

    def add(self, bits: int) -> None:
        """Put a set in the family."""
        node = self
        while node._keys and bits:
            top = bits.bit_length() - 1
            bits ^= 1 << top
            node = node._child(top)
        node._bucket.append(bits)
        if len(node._bucket) > _BUCKET_SIZE and 0 not in node._bucket:
            for filed in node._bucket:
                top = filed.bit_length() - 1
                node._child(top)._bucket.append(filed ^ 1 << top)
            node._bucket = []

    def holds_subset_of(self, bits: int) -> bool:
        """Whether some set of the family lies within the given one."""
        nodes = [self]
        for node in nodes:
            for filed in node._bucket:
                if filed & bits == filed:
                    return True
            keys = node._keys & bits
            while keys:
                top = keys.bit_length() - 1
                nodes.append(node._children[top])
                keys ^= 1 << top
        return False

    def _child(self, key: int) -> SetTrie:
        if key not in self._children:
            self._children[key] = SetTrie()
            self._keys |= 1 << key
        return self._children[key]
