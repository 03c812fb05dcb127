// `npm run bench`: the kernels and rename detection, on generated input. See docs/performance.md.
import { benchKernels } from "./kernels.js";
import { benchRenames } from "./renames.js";

await benchKernels();
await benchRenames();
