// The watcher's end of the channel that history/watched/channel.ts describes.

import { constants, openSync } from "node:fs";
import { Socket } from "node:net";
import { type ByteString, toBuffer } from "../bytes.js";
import { ReelError, unlessRefused } from "../errors.js";
import { REQUEST_FIELDS, REQUEST_MARK, type Request } from "../history/watched/channel.js";
import { runChild } from "../system/children/children.js";
import * as disk from "../system/disk.js";
import type { Environment } from "../system/environment.js";

/** By then, a caller that has not taken its answer is gone. */
const ANSWER_LIFE_MS = 10_000;

/** Passes each request on, and tells the hook that this process is the one to ask. */
export function listen(home: disk.DiskPath, environment: Environment, onRequest: (request: Request) => void): void {
  const path = `${home}/requests`;
  disk.makeDirectory(`${home}/calls`);
  if (!disk.exists(path) && runChild(environment, ["mkfifo", "-m", "600", path]).code !== 0)
    throw new ReelError("io", `cannot make the named pipe '${path}'`);
  // Open for writing too, so that the pipe does not end between two callers.
  const descriptor = openSync(toBuffer(path), constants.O_RDWR | constants.O_NONBLOCK);
  let unread = "";
  new Socket({ fd: descriptor, writable: false }).on("data", (data) => {
    const fields = (unread + data.toString("latin1")).split("\0");
    unread = fields.pop() ?? "";
    for (let start = fields.indexOf(REQUEST_MARK); start >= 0; start = fields.indexOf(REQUEST_MARK, start + 1)) {
      const values = fields.slice(start + 1, start + 1 + REQUEST_FIELDS.length);
      if (values.includes(REQUEST_MARK)) continue;
      if (values.length < REQUEST_FIELDS.length) unread = [...fields.slice(start), unread].join("\0");
      else if (/^[\w-]+$/.test(values[1] ?? ""))
        onRequest(Object.fromEntries(REQUEST_FIELDS.map((name, at) => [name, values[at]])) as unknown as Request);
    }
  });
  disk.writeFile(`${home}/pid.new`, `${process.pid} ${descriptor}\n`);
  disk.rename(`${home}/pid.new`, `${home}/pid`);
}

export function keepWaiting(home: disk.DiskPath, { call }: Request): void {
  disk.sendToPipe(`${home}/calls/${call}`, "wait\n");
}

/** On a full disk there is no answer, and git then looks at every file. */
export function answer(home: disk.DiskPath, request: Request, fields: readonly ByteString[], warning = ""): void {
  const path = `${home}/calls/${request.call}`;
  unlessRefused(() => {
    disk.removeFile(`${path}.answer`);
    disk.writeFile(`${path}.new`, fields.map((field) => `${field}\0`).join(""));
    disk.rename(`${path}.new`, `${path}.answer`);
  });
  if (request.kind === "git")
    disk.sendToPipe(path, `done ${warning.replace(/[\0-\x1f\x7f]|\xc2[\x80-\x9f]/g, "?").slice(0, 400)}\n`);
}

/** Removes what callers have left. */
export function sweepCalls(home: disk.DiskPath, waiting: ReadonlySet<string>): void {
  for (const { name } of disk.listDirectory(`${home}/calls`)) {
    const path = `${home}/calls/${name}`;
    if (!waiting.has(name) && Date.now() - (disk.lstat(path)?.mtimeMs ?? 0) > ANSWER_LIFE_MS) disk.removeFile(path);
  }
}
