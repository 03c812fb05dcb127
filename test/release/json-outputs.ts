// Makes a history with many kinds of event, and gathers the fields of each JSON output about it.
import { words } from "../support/cases.js";
import { smallRepo } from "../support/reel.js";

/** A line that starts with `$` is for the shell. One that starts with `?` prints JSON, and is named by its comment. */
const SCRIPT = `
$ git clone -q --bare . ../server; git remote add origin ../server; git config reel.cloneName mine
$ cd ..; ssh-keygen -q -t ed25519 -N '' -f key; echo "me@example.com $(cat key.pub)" >allowed
switch -c side HEAD~
$ echo side >f; git mv d/g d/moved; echo more >>d/moved
commit -am side
merge main => 1
$ echo settled >f
commit -am merged
push -u origin side
$ echo edit >f; echo secret >new
snapshot -m label
stash
stash drop
reset --hard HEAD~
undo
$ git tag outside
expire --path new
audit seal --key ../key
audit push
audit export -o ../export
$ git clone -q ../server ../peer; sed 2d ../export >../cut
-C ../peer audit fetch
? -C ../peer ops --all-clones --json # ops of clones
? -C ../peer audit verify --clone mine --allowed-signers ../allowed --json # verify of clones
? ops --json # ops
? ops show --json 3 # ops show
? audit export # audit export
? audit verify --allowed-signers ../allowed --json ../export # verify
? audit verify --json ../cut => 1 # verify of damage
? replay --to 2 --into ../past --json # replay to a step
? bench renames --json main side # bench
$ git tag unseen
? replay --recompute --allowed-signers ../allowed --json # replay`;

/** Such as `.steps[].events[]<RefMoved>.name: string`. */
function fieldsOf(value, path = "") {
  if (Array.isArray(value)) return [`${path}: array`, ...value.flatMap((item) => fieldsOf(item, `${path}[]`))];
  if (value === null || typeof value !== "object") return [`${path}: ${value === null ? "null" : typeof value}`];
  const kind = typeof value.type === "string" ? `<${value.type}>` : "";
  return Object.entries(value).flatMap(([key, field]) => fieldsOf(field, `${path}${kind}.${key}`));
}

/** `run(repo, words)` runs reel, and checks its exit code. */
export async function jsonFields(run) {
  const repo = smallRepo();
  const fields = {};
  for (const line of SCRIPT.trim().split("\n")) {
    const [, mark, command, name] = /^([$?] )?(.*?)(?: # (.*))?$/.exec(line);
    const output = mark === "$ " ? repo.sh(command) : await run(repo, words(command));
    if (!name) continue;
    const values = output.trim().split("\n");
    fields[name] = [...new Set(values.flatMap((value) => fieldsOf(JSON.parse(value))))].sort();
  }
  return fields;
}
