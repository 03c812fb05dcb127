import { serve } from "../kernels/workers.js";
import { createJob } from "./bulk-files.js";

await serve(createJob);
