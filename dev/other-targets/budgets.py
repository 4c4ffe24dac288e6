"""What the crate may cost beside `chacha20poly1305`. These figures repeat exactly."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import costs
from builds import Bare
from device import Device, require
from leaks import LARGEST, PAINTED

FLASH_RATIO = 1.6
MODULE_RATIO = 1.7
SIMD_MODULE_BYTES = 32_000
LARGEST_STACK = 5 << 10
SHORT_STACK = 2304
STACK_BYTES = {16384: 3072, costs.HUGE: LARGEST_STACK}
INSTRUCTION_RATIOS = {64: 1.35, 256: 1.1, 1024: 0.95, 4096: 0.9}
# Features that a program does not call may move its code about, but no more.
UNUSED_FEATURES_RATIO = 1.01


@dataclass(frozen=True)
class Cost:
    name: str
    spent: int
    budget: float

    def __str__(self) -> str:
        verdict = "" if self.spent <= self.budget else ", OVER BUDGET"
        return f"{self.name}: {self.spent:,} of {int(self.budget):,}{verdict}"


def spending(bare: Bare) -> Iterator[Cost]:
    size = costs.size(bare, "ours")
    if bare.simd:
        yield Cost("bytes", size, SIMD_MODULE_BYTES)
    else:
        ratio = MODULE_RATIO if bare.is_wasm else FLASH_RATIO
        yield Cost("bytes", size, ratio * costs.size(bare, "upstream"))
    if bare.is_wasm:
        return
    with_features = costs.size(bare, "ours", "everything")
    yield Cost("bytes with unused features", with_features, UNUSED_FEATURES_RATIO * size)
    depth, deepest_length = costs.short_stack(bare, "ours")
    yield Cost(f"stack up to 1 KiB, deepest at {deepest_length} B", depth, SHORT_STACK)
    for length, budget in STACK_BYTES.items():
        yield Cost(f"stack at {length} B", costs.stack(bare, "ours", length), budget)
    for length, ratio in INSTRUCTION_RATIOS.items():
        ours, upstream = (costs.instructions(bare, name, length) for name in ("ours", "upstream"))
        yield Cost(f"instructions at {length} B", ours, ratio * upstream)


def within(spent: list[Cost]) -> str:
    report = "".join(f"\n  {cost}" for cost in spent) if spent[1:] else str(spent[0])
    require(all(cost.spent <= cost.budget for cost in spent), report)
    return report


def budgets(bare: Bare) -> str:
    return within(list(spending(bare)))


def vectored_stack(device: Device) -> str:
    stack = device.call(replace(LARGEST, painted=PAINTED)).stack
    return within([Cost("stack with the largest scratch memory", len(stack), LARGEST_STACK)])
