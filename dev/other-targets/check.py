#!/usr/bin/env python3
"""Checks builds without an operating system, under QEMU and Node.js."""

import argparse
import sys
from collections.abc import Callable

from budgets import budgets, vectored_stack
from builds import CORTEX_M4, OPT_LEVELS, RISCV32, WASM, Bare
from device import Device, Failure, started
from firmware import chunked_core
from leaks import paths, wipe_depth, wiping
from vector_files import vectors

Check = Callable[[Bare], str]


def on_device(check: Callable[[Device], str]) -> Check:
    def run(bare: Bare) -> str:
        with started(bare) as device:
            return check(device)

    return run


CORTEX = [Bare(CORTEX_M4, level) for level in "3z"]
EMULATED = CORTEX + [Bare(RISCV32, level) for level in "3z"]
SIMD = [Bare(WASM, level, simd=True) for level in "3s"]
DEVICES = EMULATED + [Bare(WASM, level) for level in "3z"] + SIMD
BUDGETED = [Bare(target, level) for target in (CORTEX_M4, WASM) for level in OPT_LEVELS] + SIMD

CHECKS: dict[str, tuple[Check, list[Bare]]] = {
    "budgets": (budgets, BUDGETED),
    "vectored-stack": (on_device(vectored_stack), CORTEX),
    "vectors": (on_device(vectors), DEVICES),
    "wiping": (on_device(wiping), DEVICES),
    "wipe-depth": (on_device(wipe_depth), EMULATED),
    "paths": (on_device(paths), EMULATED),
    "chunked-core": (chunked_core, [*CORTEX, Bare(CORTEX_M4, "z", compact_sha=True)]),
}


def passes(name: str, check: Check, bare: Bare) -> bool:
    label = f"{name}, {bare}{'' if bare.is_wasm else ', emulated'}"
    try:
        print(f"ok      {label}: {check(bare)}", flush=True)
    except Failure as failure:
        print(f"FAILED  {label}: {failure}", flush=True)
        return False
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checks", nargs="*", help=f"any of {', '.join(CHECKS)}; by default all")
    parser.add_argument("--on", default="", help="part of a build's name, such as 'thumbv7em at z'")
    arguments = parser.parse_args()
    if unknown := set(arguments.checks) - set(CHECKS):
        parser.error(f"no check is called {unknown.pop()}")
    results = [
        passes(name, check, bare)
        for name, (check, builds) in CHECKS.items()
        if name in (arguments.checks or CHECKS)
        for bare in builds
        if arguments.on in str(bare)
    ]
    if not results:
        parser.error("no build has that name")
    sys.exit(0 if all(results) else f"{results.count(False)} of {len(results)} checks failed")


if __name__ == "__main__":
    main()
