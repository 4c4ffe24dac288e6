#!/usr/bin/env python3
"""Prints how many times as fast a batch is as single calls: modelled on AArch64, and in Node.js."""

import argparse
from collections.abc import Callable

from arm_model import CORES, ArmModel
from builds import REPOSITORY, build, cross, output_of
from compare import header, labels, ratios, row

WASI = "wasm32-wasip1"

# A name for each figure, and a function from `NONCE_BYTES,COUNT` and a length to the figures.
Meter = tuple[list[str], Callable[[str, int], list[float]]]


def neon() -> Meter:
    model = ArmModel("batches", "batches")

    def speedups(batch: str, length: int) -> list[float]:
        singles, ours = (model.cycles(f"{way},{batch}", length) for way in ("singles", "batch"))
        return [single / our for single, our in zip(singles, ours, strict=True)]

    return [f"modelled {core}" for core in CORES], speedups


def simd128() -> Meter:
    program = build(
        [*cross(WASI, "batches"), "--release", "--features", "batches"],
        "hosted",
        f"{WASI}/release/batches.wasm",
        "batches.wasm",
        RUSTFLAGS="-Ctarget-feature=+simd128",
    )

    def speedups(batch: str, length: int) -> list[float]:
        node = ["node", "--no-warnings", str(REPOSITORY / "dev/scripts/wasi.mjs")]
        return [float(output_of([*node, program, f"race,{batch}", str(length)]))]

    return ["Node.js"], speedups


def main() -> None:
    meters = {"neon": neon, "simd128": simd128}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("backend", choices=meters)
    parser.add_argument("--count", type=int, default=32, help="messages in the batch")
    parser.add_argument("--lengths", type=int, nargs="+", default=[16, 64, 256, 512])
    arguments = parser.parse_args()
    names, speedups = meters[arguments.backend]()
    header(f"`{arguments.backend}`, {arguments.count} messages", *labels(arguments.lengths))
    for nonce_bytes in (12, 24):
        batch = f"{nonce_bytes},{arguments.count}"
        columns = [speedups(batch, length) for length in arguments.lengths]
        for name, figures in zip(names, zip(*columns, strict=True), strict=True):
            row(f"{name}, {nonce_bytes}-byte nonces", *ratios(figures))


if __name__ == "__main__":
    main()
