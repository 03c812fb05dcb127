// The other thread of a `BackgroundCheck`. Whatever it throws ends the thread, which is how it reports a fault.
import { parentPort, workerData } from "node:worker_threads";
import { ObjectStore } from "../../git/objects/store.js";
import type { Place } from "./background.js";
import { ObjectWalk } from "./objects.js";

const { directory, options, shallow }: Place = workerData;
const walk = new ObjectWalk({ objects: new ObjectStore(directory, options), shallow });
parentPort?.on("message", (oids: readonly string[]) => {
  for (const oid of oids) walk.check(oid);
  parentPort?.postMessage(null);
});
