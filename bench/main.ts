// `npm run bench [NAME...]`: the kernels, rename detection and the log, on generated input. See docs/performance.md.

import { benchHistory } from "./history.js";
import { benchKernels } from "./kernels.js";
import { benchLog } from "./log.js";
import { benchMemory } from "./memory.js";
import { benchClone, benchRepack } from "./packs.js";
import { benchRenames } from "./renames.js";
import { benchStart } from "./start.js";
import { benchWatch, benchWatchedLinux } from "./watch.js";

const BENCHMARKS = new Map([
  ["kernels", benchKernels],
  ["renames", benchRenames],
  ["history", benchHistory],
  ["log", benchLog],
  ["start", benchStart],
  ["watch", benchWatch],
]);
/** These run only by name, since they need the Linux sources. */
const ON_LINUX = new Map([
  ["repack", benchRepack],
  ["clone", benchClone],
  ["watch-linux", benchWatchedLinux],
]);
/** `memory` too runs only by name, since it writes gigabytes. */
const ALL = new Map<string, () => unknown>([...BENCHMARKS, ...ON_LINUX, ["memory", benchMemory]]);

const names = process.argv.length > 2 ? process.argv.slice(2) : [...BENCHMARKS.keys()];
const unknown = names.find((name) => !ALL.has(name));
if (unknown) throw new Error(`'${unknown}' is not one of: ${[...ALL.keys()].join(", ")}`);
for (const name of names) await ALL.get(name)?.();
