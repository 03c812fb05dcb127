import { serve } from "../../kernels/workers.js";
import { resolveJob } from "./resolve.js";
import { searchJob } from "./search.js";

void serve(resolveJob, searchJob);
