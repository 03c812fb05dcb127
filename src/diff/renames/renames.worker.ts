import { serve } from "../../kernels/workers.js";
import { fingerprintJob, sizeJob } from "./blob-jobs.js";
import { searchJob } from "./search-job.js";

void serve(sizeJob, fingerprintJob, searchJob);
