#!/usr/bin/env python3
"""Runs the chunked format's core with no heap. As a program, it prints the table of its costs."""

import hashlib
import struct
import subprocess
from dataclasses import dataclass, replace

import costs
from builds import CORTEX_M4, OPT_LEVELS, Bare
from device import require
from vector_files import Case, load

FEATURE = "chunked-core"
HEADER = 56
SEALED_CHUNK = 16400
# What the derivation clears, and room for the frames above that.
MOST_STACK = 4096 + 512


@dataclass(frozen=True)
class Outcome:
    accepted: bool
    output: bytes
    stack: bytes


def run(bare: Bare, name: str, case: Case, message: bytes) -> Outcome:
    key, salt, context = (bytes.fromhex(case[field]) for field in ("key", "salt", "context"))
    settings = struct.pack("<32s24sH1024s", key, salt, len(context), context)
    command = [bare.qemu, str(bare.program(name, FEATURE))]
    done = subprocess.run(command, input=settings + message, capture_output=True, check=False)
    require(done.returncode in (0, 1), f"{name} panicked or crashed")
    stack_start = -4 - int.from_bytes(done.stdout[-4:], "little")
    return Outcome(done.returncode == 0, done.stdout[:stack_start], done.stdout[stack_start:-4])


def round_trip(bare: Bare, case: Case) -> tuple[Outcome, Outcome]:
    plaintext = bytes(index % 251 for index in range(case["length"]))
    sealing = run(bare, "sealer", case, plaintext)
    digest = hashlib.sha512(sealing.output).hexdigest()
    require(sealing.accepted and digest == case["sha512"], "sealed wrongly")
    opening = run(bare, "opener", case, sealing.output)
    require(opening.accepted and opening.output == plaintext, "opened wrongly")
    return sealing, opening


def longest_case() -> Case:
    return dict(max(load("chunked")["messages"], key=lambda case: case["length"]))


def refuses_damage(bare: Bare) -> None:
    case = longest_case()
    sealing, opening = round_trip(bare, case)
    sealed = sealing.output
    boundary = HEADER + SEALED_CHUNK
    altered = sealed[:boundary] + bytes([sealed[boundary] ^ 1]) + sealed[boundary + 1 :]
    for damaged in (sealed[:boundary], sealed[:-1], sealed + b"x", altered):
        outcome = run(bare, "opener", case, damaged)
        require(not outcome.accepted, "a damaged message passed")
        require(opening.output.startswith(outcome.output), "a wrong byte came out")


def leaves_no_key(bare: Bare) -> None:
    """A header that two keys both refuse leaves one stack, whatever they are."""
    first, second = (
        run(bare, "opener", longest_case() | {"key": byte * 32}, bytes(HEADER)).stack
        for byte in ("01", "02")
    )
    require(first == second, "a refused key left bytes on the stack")


def chunked_core(bare: Bare) -> str:
    cases = load("chunked")["messages"]
    deepest = 0
    for case in cases:
        secret = bytes.fromhex(case["chunkKey"])
        for outcome in round_trip(bare, case):
            deepest = max(deepest, len(outcome.stack))
            words = (secret[start : start + 4] for start in range(0, len(secret), 4))
            require(all(word not in outcome.stack for word in words), "a chunk key was left")
    require(deepest <= MOST_STACK, f"{deepest} bytes of stack, over {MOST_STACK}")
    refuses_damage(bare)
    leaves_no_key(bare)
    return f"{len(cases)} messages, in {deepest:,} bytes of stack"


def main() -> None:
    print("| opt-level | SHA-512 | flash to open | flash to seal | stack to open | stack to seal |")
    print("|---|---|--:|--:|--:|--:|")
    for opt_level in OPT_LEVELS:
        plain = Bare(CORTEX_M4, opt_level)
        for label, bare in (("unrolled", plain), ("compact", replace(plain, compact_sha=True))):
            sealing, opening = round_trip(bare, longest_case())
            flash = [costs.size(bare, name, FEATURE) for name in ("opener", "sealer")]
            cells = [f"{bytes_:,}" for bytes_ in (*flash, len(opening.stack), len(sealing.stack))]
            print("|", " | ".join([opt_level, label, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
