import { serve } from "../../kernels/workers.js";
import { resolveJob } from "./receive/resolve.js";
import { searchJob } from "./write/search.js";

void serve(resolveJob, searchJob);
