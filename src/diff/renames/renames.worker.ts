import { serve } from "../../kernels/workers.js";
import { fingerprintJob, sizeJob } from "./blob-jobs.js";
import { searchJob } from "./search-job.js";

await serve(sizeJob, fingerprintJob, searchJob);
