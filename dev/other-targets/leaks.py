"""Looks for secrets in what a device's calls leave on the stack and in the paths that they take,
and for wipes that reach too deep. Each check must first find a deliberate fault."""

import hashlib
import itertools
import random
import re
import subprocess
import tempfile
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import replace

from builds import one_instruction_per_block
from costs import HUGE
from device import MAIN_HASHES, OTHER_HASHES, Aead, Device, Hash, Request, driver_command, require

PAINTED = 64 << 10
WRONG_TAG = bytes([9] * 16)
LARGEST = Request(
    "repeated aad", Aead.ENCRYPT_VECTORED, aad=bytes(64 << 10), message=bytes(700), stretched=HUGE
)

# How far below the deepest computing frame a call may touch the stack.
OVERSHOOT = 512

Secrets = Callable[[int], bytes]


def cipher_calls(lengths: Iterable[int], cipher: str = "xchacha20", aad: int = 13) -> list[Request]:
    """Those that have no tag yet get a good one from `with_secrets`."""
    calls = [
        Request(cipher, operation, aad=bytes(aad), message=bytes(length))
        for length in lengths
        for operation in Aead
    ]
    return calls + [replace(call, tag=WRONG_TAG) for call in calls if call.takes_tag]


def hash_calls(lengths: Iterable[int], names: list[str], forms: Iterable[Hash]) -> list[Request]:
    cases = itertools.product(names, forms, lengths)
    return [Request(name, form, message=bytes(length)) for name, form, length in cases]


def with_secrets(device: Device, call: Request, secrets: Secrets) -> Request:
    call = replace(call, key=secrets(32), message=secrets(len(call.message)))
    return call if call.tag else device.with_good_tag(call)


def depths_of_secrets(device: Device, call: Request) -> list[int]:
    """Where two runs with different secrets leave different bytes, other than a tag's."""
    requests = [with_secrets(device, call, random.Random(seed).randbytes) for seed in (1, 2)]
    first, second = (device.call(replace(request, painted=PAINTED)) for request in requests)
    require(len(first.stack) == len(second.stack), f"{call}: its depth depends on a secret")
    # Arguments and results are the caller's to wipe.
    excused = set(zip(first.tag + requests[0].tag, second.tag + requests[1].tag, strict=True))
    pairs = enumerate(zip(reversed(first.stack), reversed(second.stack), strict=True), start=1)
    return [depth for depth, pair in pairs if pair[0] != pair[1] and pair not in excused]


def wiping(device: Device) -> str:
    control = depths_of_secrets(device, Request("leave key on stack"))
    require(bool(control), "a key left on the stack was missed")
    lengths = (0, 1, 64, 100, 192, 256, 700, 1024, 1420, 4096, 20_000, 140_001)
    calls = [
        *cipher_calls(lengths),
        *cipher_calls(lengths[:-1], "chacha8", aad=700),
        *hash_calls(lengths, MAIN_HASHES, Hash),
        *hash_calls((100, 4096), OTHER_HASHES, Hash),
        LARGEST,
    ]
    found = [(call, depths) for call in calls if (depths := depths_of_secrets(device, call))]
    report = "".join(f"\n  {call}: at depths {depths[:16]}" for call, depths in found[:8])
    require(not found, f"{len(found)} of {len(calls)} calls left secrets{report}")
    return f"{len(calls)} calls left no secret"


def qemu_log(
    device: Device, requests: Iterable[Request], *options: str
) -> Generator[bytes, None, None]:
    """The lines that QEMU logs while a new driver serves the requests."""
    with tempfile.TemporaryFile() as file:
        file.writelines(map(bytes, requests))
        file.seek(0)
        command = driver_command(device.bare, *options)
        with subprocess.Popen(
            command, stdin=file, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        ) as process:
            assert process.stderr
            try:
                yield from process.stderr
                require(process.wait() == 0, "the driver panicked or crashed")
            finally:
                process.kill()


def distinct_paths(device: Device, calls: list[Request]) -> int:
    """How many sequences of blocks run, between secrets of zeros, of ones and of random bytes."""

    def path(secrets: Secrets) -> bytes:
        requests = [with_secrets(device, call, secrets) for call in calls]
        digest = hashlib.sha256()
        for line in qemu_log(device, requests, "-d", "exec,nochain"):
            digest.update(line.split(b"/", 2)[1])
        return digest.digest()

    kinds: list[Secrets] = [bytes, lambda length: b"\xff" * length, random.Random(1).randbytes]
    return len(set(map(path, kinds)))


def paths(device: Device) -> str:
    require(distinct_paths(device, [Request("branch on key")]) > 1, "a branch on a key was missed")
    lengths = (0, 100, 1100)
    calls = [
        *cipher_calls(lengths),
        *hash_calls(lengths, MAIN_HASHES, [Hash.ONE_SHOT, Hash.INCREMENTAL]),
        *hash_calls([300], MAIN_HASHES, [Hash.PREPARED]),
    ]
    require(distinct_paths(device, calls) == 1, "a branch depends on a secret")
    return f"{len(calls)} calls took one path for all secrets"


def computing_addresses(device: Device, requests: list[Request]) -> set[str]:
    """An instruction from each block that has several multiplications or XORs. A wiper has none."""
    log = b"".join(qemu_log(device, requests, "-d", "in_asm")).decode()
    pattern = re.compile(r"^(0x\w+):.*?\s(?:eor|xor|[us]?mul|[us]?mla|umaal)[\w.]*\s", re.M)
    blocks = (pattern.findall(block) for block in log.split("IN:"))
    return {addresses[1] for addresses in blocks if len(addresses) >= 3}


def overshoots(device: Device, calls: list[Request]) -> Iterator[tuple[int, str]]:
    """For each call, how far it touches the stack below the lowest frame that computes."""
    requests = [with_secrets(device, call, random.Random(1).randbytes) for call in calls]
    addresses = ",".join(f"{address}+1" for address in computing_addresses(device, requests))
    options = [one_instruction_per_block(device.bare.qemu), "-d", "cpu,nochain"]
    stack_pointer = re.compile(rb"(?:R13=|x2/sp +)(\w+)")
    for request in requests:
        with closing(qemu_log(device, [request], *options, "-dfilter", addresses)) as log:
            matches = filter(None, map(stack_pointer.search, log))
            # A long call is cut short. That could only make the overshoot look larger.
            lowest = min(int(match[1], 16) for match in itertools.islice(matches, 120_000))
        yield lowest - device.call(replace(request, painted=PAINTED)).bottom, str(request)


def wipe_depth(device: Device) -> str:
    control, _ = max(overshoots(device, [Request("wipe too deep")]))
    require(control > OVERSHOOT, "a wipe that goes too deep was missed")
    # Each ends in two rows or more. With fewer, the deepest frame only adds, and would not be seen.
    in_largest_scratch = replace(LARGEST, aad=bytes(33_000), stretched=33_000)
    calls = [
        *cipher_calls([64, 1088]),
        *(Request("xchacha20", message=bytes(length)) for length in (320, 4160, 16448)),
        *hash_calls((128, 4224), MAIN_HASHES, [Hash.ONE_SHOT]),
        in_largest_scratch,
    ]
    overshoot, call = max(overshoots(device, calls))
    report = f"{overshoot} bytes below the deepest frame, by {call}"
    require(overshoot <= OVERSHOOT, report)

    # The largest call is too long to follow to its deepest frame, which comes last.
    shorter, largest = (
        device.call(replace(call, painted=PAINTED)).bottom for call in (in_largest_scratch, LARGEST)
    )
    require(
        largest >= shorter, f"{LARGEST} goes {shorter - largest} bytes deeper than a shorter one"
    )
    return f"at most {report}"
