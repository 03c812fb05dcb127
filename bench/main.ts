// `npm run bench [NAME...]`: the kernels, rename detection and the log, on generated input. See docs/performance.md.
import { benchHistory } from "./history.js";
import { benchKernels } from "./kernels.js";
import { benchRenames } from "./renames.js";

const BENCHMARKS = new Map([
  ["kernels", benchKernels],
  ["renames", benchRenames],
  ["history", benchHistory],
]);

const names = process.argv.length > 2 ? process.argv.slice(2) : [...BENCHMARKS.keys()];
const unknown = names.find((name) => !BENCHMARKS.has(name));
if (unknown) throw new Error(`'${unknown}' is not one of: ${[...BENCHMARKS.keys()].join(", ")}`);
for (const name of names) await BENCHMARKS.get(name)?.();
