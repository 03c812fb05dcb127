import { replay } from "../../../audit/replay.js";
import { checkSeals, trustFor } from "../../../audit/seals/seals.js";
import { countUnsealed, readClones, selectClones } from "../../../audit/team/clones.js";
import { requireLog } from "../../../engine/operations/find.js";
import type { Hashed } from "../../../history/log/codec.js";
import { formatPosition, type StepRecord } from "../../../history/log/records.js";
import { usageError } from "../../../spec/parse.js";
import type { Context } from "../../../terminal/command.js";
import { toJsonLine } from "../../../terminal/log/operations.js";
import { describeSeals, reportingDamage } from "../../../terminal/log/verdicts.js";
import { plural } from "../../../terminal/text/paths.js";
import { type AuditArguments, spec } from "../spec.js";

export async function run({ repo, ui, environment }: Context, args: AuditArguments<"verify">): Promise<number> {
  if (args.flag("head") !== undefined) throw usageError("audit verify has no option '--head'");
  if (args.words.length > 0) throw usageError(`expected: reel ${spec.forms.verify.usage[1]}`);
  const trust = trustFor(environment, repo.config, args.value("allowed-signers"));
  const isJson = args.flag("json");
  requireLog(repo);
  return reportingDamage(ui, isJson, async () => {
    const own: Hashed<StepRecord>[] = [];
    const { seals } = await replay(repo, ui.monitor, { checksObjects: false, onRecord: (record) => own.push(record) });
    const chosen = selectClones(readClones(repo, { records: own, seals }, ui.monitor), args.values("clone"));
    const clones = [];
    for (const clone of chosen) {
      const { id, name, isOwn, records, seals: found, faults, notes } = clone;
      const verdict = await checkSeals(trust, found);
      const end = records.at(-1);
      const last = end && { id: formatPosition(end.content), sequence: end.content.sequence, hash: end.hash };
      const ok = faults.length === 0 && verdict.isAccepted;
      clones.push({
        ok,
        id,
        name,
        isOwn,
        records: records.length,
        last,
        faults,
        notes,
        ...verdict,
        unsealed: countUnsealed(clone, verdict),
      });
      if (isJson) continue;
      const lines = [
        ...faults.map((fault) => `Fault: ${fault}.`),
        last ? `${plural(records.length, "record")}, up to ${last.id} with hash ${last.hash}` : "No record passed.",
        ...describeSeals(verdict, records.length).split("\n").slice(0, -1),
        ...notes.map((note) => `Note: ${note}.`),
      ];
      ui.line(`${name} (${id}${isOwn ? ", this clone" : ""}): ${ok ? "sound" : "FAILED"}`);
      for (const line of lines) ui.line(`  ${line}`);
    }
    const failed = clones.filter(({ ok }) => !ok).length;
    if (isJson) ui.write(toJsonLine({ ok: failed === 0, clones }));
    else ui.line(`${plural(clones.length, "clone")} checked, ${failed === 0 ? "none" : failed} failed.`);
    return failed === 0 ? 0 : 1;
  });
}
