import { workerData } from "node:worker_threads";
import { statBackwards } from "./stat-ahead.js";

statBackwards(workerData);
