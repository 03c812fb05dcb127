import { serve } from "../../kernels/workers.js";
import { createJob } from "./bulk-creation.js";
import { removeJob } from "./bulk-removal.js";

void serve(removeJob, createJob);
