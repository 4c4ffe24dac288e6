// Runs a WASI program, which may read this repository: `node wasi.mjs PROGRAM [ARGUMENT...]`.
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { WASI } from "node:wasi";

const args = process.argv.slice(2);
const repository = dirname(dirname(import.meta.dirname));
const wasi = new WASI({
  version: "preview1",
  args,
  env: process.env,
  preopens: { [repository]: repository },
  returnOnExit: true,
});
const { instance } = await WebAssembly.instantiate(readFileSync(args[0]), wasi.getImportObject());
process.exitCode = wasi.start(instance);
