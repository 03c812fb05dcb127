import { serve } from "../../kernels/workers.js";
import { resolveJob } from "./resolve.js";
import { searchJob } from "./search.js";

await serve(resolveJob, searchJob);
