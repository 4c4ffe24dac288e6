// Runs a module from bare/.
//   node run.mjs serve MODULE             the driver, on standard input and output
//   node run.mjs race LENGTH MODULE...    prints each one's best time, from interleaved rounds
import { readFileSync, readSync, writeFileSync } from "node:fs";

function load(path) {
  const view = (start, length) => new Uint8Array(exports.memory.buffer, start, length);
  const host = {
    read: (start, length) => readSync(0, view(start, length)),
    write: (start, length) => writeFileSync(1, view(start, length)),
  };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(path)), { host });
  return exports.run;
}

function race(length, paths) {
  const runs = paths.map(load);
  const count = Math.ceil(1e5 / (length + 500));
  const best = runs.map(() => Infinity);
  // Another tenant of the machine can slow it for a second at a time.
  const end = performance.now() + 2000;
  while (performance.now() < end) {
    runs.forEach((run, index) => {
      const start = performance.now();
      if (run(length, count) !== count) throw new Error("a decryption failed");
      best[index] = Math.min(best[index], performance.now() - start);
    });
  }
  console.log(...best);
}

const [command, first, ...rest] = process.argv.slice(2);
if (command === "serve") load(first)();
else race(Number(first), rest);
