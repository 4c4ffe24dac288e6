"""Modelled AArch64 cycles: the instructions that one call executes, replayed through llvm-mca.

The model knows nothing of caches, branch prediction or store forwarding.
"""

import re
import subprocess

from builds import Command, build, cross, one_instruction_per_block, output_of

TARGET = "aarch64-unknown-linux-gnu"
CORES = ("neoverse-n1", "neoverse-v2")
MCA = [
    "llvm-mca-22",
    "-mtriple=aarch64",
    "-iterations=1",
    "-call-latency=1",
    "-all-views=0",
    "-summary-view",
    "-skip-unsupported-instructions=lack-sched",
]


class ArmModel:
    def __init__(self, program: str = "traced", features: str = "peers") -> None:
        self.program = build(
            [*cross(TARGET, program), "--release", "--features", features],
            "hosted",
            f"{TARGET}/release/{program}",
            program,
            BUILD_STD="std",
            RUSTFLAGS="-Ctarget-feature=+crt-static -Crelocation-model=static",
        )
        listing = output_of(["llvm-objdump-22", "-d", "--no-show-raw-insn", self.program])
        self.mark = int(re.findall(r"^(\w+) <mark>:", listing, re.M)[0], 16)
        # llvm-mca follows no branch, so any target will do.
        self.instructions = {
            int(address, 16): re.sub(r"0x\w+ <.*>", "0", text).split("//")[0]
            for address, text in re.findall(r"^ +(\w+):\s+(.*)", listing, re.M)
        }

    def trace(self, peer: str, length: int) -> str:
        qemu = ["qemu-aarch64", "-cpu", CORES[0], one_instruction_per_block("qemu-aarch64")]
        command: Command = [*qemu, "-d", "exec,nochain", self.program, peer, str(length)]
        log = subprocess.run(command, capture_output=True, check=True, text=True).stderr
        path = [int(address, 16) for address in re.findall(r"\[\w+/(\w+)/", log)]
        start = path.index(self.mark)
        end = path.index(self.mark, start + 1)
        return "\n".join(self.instructions[address] for address in path[start:end])

    def cycles(self, peer: str, length: int) -> list[int]:
        """To seal one message, on each of `CORES`."""
        trace = self.trace(peer, length)

        def on(core: str) -> int:
            command = [*MCA, f"-mcpu={core}"]
            report = subprocess.run(
                command, input=trace, capture_output=True, check=True, text=True
            )
            return int(re.findall(r"Total Cycles: +(\d+)", report.stdout)[0])

        return [on(core) for core in CORES]
