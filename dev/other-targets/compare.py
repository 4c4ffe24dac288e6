#!/usr/bin/env python3
"""Prints Markdown tables that compare this crate with `chacha20poly1305`."""

import argparse
import os
import resource
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

import costs
from arm_model import ArmModel
from builds import CORTEX_M4, HERE, OPT_LEVELS, WASM, Bare, build, output_of

LENGTHS = (64, 256, 1420, 16384)


def labels(lengths: Iterable[int]) -> list[str]:
    return [f"{length} B" if length % 1024 else f"{length // 1024} KiB" for length in lengths]


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|---|" + "--:|" * (len(cells) - 1))


def counts(values: Iterable[int]) -> str:
    return "; ".join(f"{value:,}" for value in values)


def ratios(values: Iterable[float]) -> str:
    return "; ".join(f"{value:.2f}×" for value in values)


def small(target: str) -> None:
    timed_lengths = (64, 256, 1024, 4096)
    header(
        f"`{target}`, opt-level",
        "flash",
        "stack up to 1 KiB; at 16 KiB; at any length",
        f"instructions to seal and open {'; '.join(labels(timed_lengths))}",
    )
    for opt_level in OPT_LEVELS:
        bare = Bare(target, opt_level)
        for name, label in (("upstream", "`chacha20poly1305`"), ("ours", "this crate")):
            short, _ = costs.short_stack(bare, name)
            row(
                f"{label}, {opt_level}",
                f"{costs.size(bare, name):,}",
                counts(
                    [short, costs.stack(bare, name, 16384), costs.stack(bare, name, costs.HUGE)]
                ),
                counts(costs.instructions(bare, name, length) for length in timed_lengths),
            )


def wasm() -> None:
    speeds = [f"speed at {label}" for label in labels(LENGTHS)]
    header("wasm32, opt-level", "module", "`chacha20poly1305`'s", *speeds)
    for simd in (False, True):
        for opt_level in OPT_LEVELS:
            bare = Bare(WASM, opt_level, simd)
            row(
                opt_level + ", `+simd128`" * simd,
                f"{costs.size(bare, 'ours'):,}",
                f"{costs.size(bare, 'upstream'):,}",
                *(ratios([costs.wasm_speedup(bare, length)]) for length in LENGTHS),
            )


def arm() -> None:
    model = ArmModel()
    header("AArch64, modelled cycles to seal: Neoverse N1; V2", *labels(LENGTHS))
    races = (
        ("XChaCha20DecBrw1305", ["chacha20poly1305", "dryoc"]),
        ("ChaCha20DecBrw1305", ["ring"]),
    )
    for cipher, peers in races:
        ours = [model.cycles(cipher, length) for length in LENGTHS]
        row(f"`{cipher}`", *map(counts, ours))
        for peer in peers:
            theirs = [model.cycles(peer, length) for length in LENGTHS]
            cells = [
                ratios(their / our for their, our in zip(*cores, strict=True))
                for cores in zip(theirs, ours, strict=True)
            ]
            row(f"its modelled speed against `{peer}`", *cells)


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def clean_build(crate: str, profile: str) -> tuple[int, float]:
    """The minimal program's bytes, and the CPU time to build it from nothing."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["cargo", "build", "--quiet", "--locked", "--bin", "minimal"]
        command += ["--features", crate, "--profile", profile, "--target-dir", folder]
        start = cpu_seconds()
        subprocess.run(command, cwd=HERE / "hosted", check=True)
        return Path(folder, profile, "minimal").stat().st_size, cpu_seconds() - start


def footprint() -> None:
    machine = os.uname().machine
    header(f"a minimal program on {machine}", "added bytes", "CPU time of a clean build")
    for profile, label in (("release", "release"), ("z-lto", "opt-level z, LTO")):
        their_bytes, their_time = clean_build("upstream", profile)
        our_bytes, our_time = clean_build("ours", profile)
        time = f"{our_time:.1f} s against {their_time:.1f} s: {our_time / their_time:.2f}×"
        row(label, f"{our_bytes - their_bytes:,}", time)


def profiles() -> None:
    header(f"speed on {os.uname().machine}: `encrypt`; `decrypt`", *labels(LENGTHS))
    names = {
        "dev": "dev",
        "dev-1": "dev, opt-level 1",
        "s-lto": "opt-level s, LTO",
        "z-lto": "opt-level z, LTO",
    }
    for profile, label in names.items():
        race = build(
            ["cargo", "build", "--bin", "race", "--features=ours,upstream", "--profile", profile],
            "hosted",
            f"{'debug' if profile == 'dev' else profile}/race",
            f"race-{profile}",
        )
        results = (output_of([race, str(length)]).split() for length in LENGTHS)
        row(label, *(ratios(map(float, result)) for result in results))


def main() -> None:
    others = {"wasm": wasm, "arm": arm, "footprint": footprint, "profiles": profiles}
    names = ["small", *others]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(names)}; by default all")
    parser.add_argument("--target", default=CORTEX_M4, help="bare ARM or RISC-V, for `small`")
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(names):
        parser.error(f"no table is called {unknown.pop()}")
    for table in arguments.tables or names:
        if table == "small":
            small(arguments.target)
        else:
            others[table]()


if __name__ == "__main__":
    main()
