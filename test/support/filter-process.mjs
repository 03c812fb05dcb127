// A long-running filter that stores upper case and checks out lower case. A file's name tells it how to fail.
import { appendFileSync, readSync, writeSync } from "node:fs";

const note = (line) => appendFileSync(`${process.env.HOME}/filter.log`, `${line}\n`, "latin1");

function read(length) {
  const data = Buffer.alloc(length);
  for (let filled = 0; filled < length; ) {
    const count = readSync(0, data, filled, length - filled);
    if (count === 0) {
      note("end");
      process.exit(0);
    }
    filled += count;
  }
  return data.toString("latin1");
}

function receive() {
  const packets = [];
  for (let header = read(4); header !== "0000"; header = read(4)) packets.push(read(Number.parseInt(header, 16) - 4));
  return packets;
}

function send(...packets) {
  for (const text of packets) writeSync(1, (text.length + 4).toString(16).padStart(4, "0") + text, null, "latin1");
  writeSync(1, "0000");
}

note("start");
receive();
send("git-filter-server\n", "version=2\n");
receive();
send("capability=clean\n", "capability=smudge\n");
for (;;) {
  const [command, path] = receive().map((line) => line.slice(line.indexOf("=") + 1, -1));
  const content = receive();
  if (path.endsWith("crash")) process.exit(1);
  if (/(error|abort)$/.test(path)) {
    send(`status=${path.slice(-5)}\n`);
    continue;
  }
  send("status=success\n");
  send(
    ...content.map((text) =>
      text.replace(/[a-z]+/gi, (s) => (command === "clean" ? s.toUpperCase() : s.toLowerCase())),
    ),
  );
  send(...(path.endsWith("late") ? ["status=error\n"] : []));
}
