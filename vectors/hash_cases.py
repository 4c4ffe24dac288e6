"""The cases of hash.json."""

from collections.abc import Callable, Iterator
from functools import partial

from craft import RADICES, Hash, Rng, edge_residues, saturate, steer
from model import P1271, P1305

Inputs = Iterator[tuple[bytes, bytes]]

HASHES = [
    Hash(family + suffix, field, streams)
    for suffix, field in (("1305", P1305), ("1271", P1271))
    for family, counts in (("decBRWHash", (4, 2, 3, 5, 8)), ("BRWHash", (1,)), ("polyHash", (0,)))
    for streams in counts
]


def row_bytes(h: Hash) -> int:
    return h.field.block * max(h.streams, 1)


def uniform(rng: Rng, h: Hash) -> Inputs:
    size, row = h.field.block, row_bytes(h)
    lengths = {0, 1, size - 1, size, size + 1, row - 1, row, row + 1}
    lengths |= {n * row - rng.below(row) for n in (2, 3, 4, 5, 7, 8)}
    if h.streams <= 1 or h.streams == 4:
        lengths |= {n * row + extra for n in (2, 3, 4, 8, 15, 31) for extra in (0, 1)}
        lengths.add(4300)
    for length in sorted(lengths | {33 * row + 7}):
        yield rng.take(16), rng.take(length)


def ones(rng: Rng, h: Hash) -> Inputs:
    row = row_bytes(h)
    for key in (bytes(16), b"\1" + bytes(15)):
        yield key, rng.take(row + 1)
    yield rng.take(16), bytes(3 * row)
    for rows in (1, 2, 3, 4, 8, 33) if h.streams <= 1 or h.streams == 4 else (1, 4):
        yield b"\xff" * 16, b"\xff" * (rows * row)
        yield rng.runs(16), rng.runs(rows * row - rng.below(2))


def saturated(rng: Rng, h: Hash) -> Inputs:
    if h.streams == 0:
        return
    targets: list[Callable[[], int]] = [lambda: -1]
    targets += [partial(rng.limbs, radix) for radix in RADICES]
    for rows in (3, 4, 9, 32) if h.streams in (1, 4) else (4,):
        for target in targets:
            key = rng.runs(16)
            yield key, saturate(h, key, rows, target)


def reduction(rng: Rng, h: Hash) -> Inputs:
    targets = list(edge_residues(h.field).values())
    if h.streams not in (0, 1, 4):
        targets = [0, h.field.p - 1]
    for target in targets:
        key = rng.take(16)
        yield key, steer(rng, h, key, rng.choice((2, 3, 5)) * row_bytes(h), target)


def document() -> dict[str, object]:
    cases = []
    for family in (uniform, ones, saturated, reduction):
        for h in HASHES:
            streams = {"streams": h.streams} if h.streams > 1 else {}
            for key, data in family(Rng(f"{h.name}/{h.streams}/{family.__name__}"), h):
                fields = {"key": key, "message": data, "digest": h.digest(key, data)}
                cases.append({"hash": h.name, **streams, **{k: v.hex() for k, v in fields.items()}})
    return {"cases": cases}
