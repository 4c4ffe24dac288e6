"""Seeded inputs, including those that reach carries which uniform bytes almost never do."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import model

T = TypeVar("T")

RADICES = (26, 44, 64)


class Rng:
    """SHAKE128 of a label and a counter: unlike `random`, the same in every Python version."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._counter = 0

    def take(self, length: int) -> bytes:
        self._counter += 1
        return hashlib.shake_128(f"{self._label}/{self._counter}".encode()).digest(length)

    def below(self, bound: int) -> int:
        return integer(self.take(32)) % bound

    def choice(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]

    def runs(self, length: int) -> bytes:
        """Long runs of one bits between short runs of zero bits."""
        value = position = 0
        while position < 8 * length:
            ones = self.below(160)
            value |= (2**ones - 1) << position
            position += ones + 1 + self.below(12)
        return block(value, length)

    def limbs(self, radix: int) -> int:
        """A 128-bit value whose limbs are mostly all ones, and otherwise at another edge."""
        top = 2**radix - 1
        edges = (top, top, top, top, top - 1, 0, 1)
        return sum(self.choice(edges) << shift for shift in range(0, 128, radix)) % (1 << 128)


@dataclass(frozen=True)
class Hash:
    """One member of the family. Zero streams stands for polyHash."""

    name: str
    field: model.Field
    streams: int

    def digest(self, key: bytes, data: bytes) -> bytes:
        if self.streams == 0:
            return model.poly_hash(key, data, self.field)
        return model.dec_brw_hash(key, data, self.streams, self.field)

    def residue(self, key: bytes, data: bytes) -> int:
        """The result modulo p, with the top bits that the digest drops."""
        p, size, c = self.field.p, self.field.block, self.streams
        x, q = model.key_element(key, self.field), 0
        if c == 0:
            for i in range(0, len(data), size):
                q = (q + integer(data[i : i + size] + b"\1")) * x % p
            return q
        m = model.blocks(data + bytes(-len(data) % (size * c)), size)
        gamma = pow(x, 1 << (len(m) // c).bit_length(), p)
        for stream in range(c):
            q = q * gamma + model.brw(x, m[stream::c], p)
        return x * (x * q + 8 * len(data)) % p


DEC_BRW_1305 = Hash("decBRWHash1305", model.P1305, 4)


def integer(data: bytes) -> int:
    return int.from_bytes(data, "little")


def block(value: int, size: int = 16) -> bytes:
    return (value % (1 << 8 * size)).to_bytes(size, "little")


def edge_residues(field: model.Field) -> dict[str, int]:
    """Results on either side of the last reduction, the truncation and a word boundary."""
    p, bits = field.p, field.bits
    return {
        "0": 0,
        "1": 1,
        "4": 4,
        "5": 5,
        "2^64 - 1": 2**64 - 1,
        "2^64": 2**64,
        f"2^{bits} - 1": 2**bits - 1,
        f"2^{bits}": 2**bits,
        f"2^{bits} + 1": 2**bits + 1,
        "p - 5": p - 5,
        "p - 2": p - 2,
        "p - 1": p - 1,
    }


def steer(rng: Rng, h: Hash, key: bytes, length: int, target: int, suffix: bytes = b"") -> bytes:
    """`length` bytes, two blocks or more, that give the residue `target` when `suffix` follows."""
    p, size = h.field.p, h.field.block
    while True:
        # The residue is affine in the first block, but the solution may not fit in a block.
        rest = rng.take(length - size)
        at_0, at_1 = (h.residue(key, block(m, size) + rest + suffix) for m in (0, 1))
        solution = (target - at_0) * pow(at_1 - at_0, -1, p) % p
        if solution < 256**size:
            data = block(solution, size) + rest
            assert h.digest(key, data + suffix) == model.digest(target, h.field)
            return data


def saturate(h: Hash, key: bytes, rows: int, target: Callable[[], int]) -> bytes:
    """Rows in which each block brings the low bits of the sum that it enters to `target()`.

    That sum is a factor τ^k + m or, in the third row of every four, (τ + a)(τ² + b) + m.
    """
    p, size, c = h.field.p, h.field.block, h.streams
    x = model.key_element(key, h.field)
    out: list[bytes] = []
    for row in range(1, rows + 1):
        for _ in range(c):
            if row % 4 == 3:
                addend = model.brw(x, [integer(out[-2 * c]), integer(out[-c]), 0], p)
            else:
                addend = pow(x, row & -row, p)
            out.append(block(target() - addend, size))
    return b"".join(out)
