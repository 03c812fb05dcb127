import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { type Oid, ZERO_OID } from "../objects/object.js";
import type { GitRepo } from "../repository.js";
import { graphOf } from "./graph.js";
import { expandShorthand, matchingRefs } from "./ref-names.js";

/** Where `commit` branched from `ref`, even if `ref` was rewritten since: their merge base, if `ref` was ever at it. */
export function forkPoint(repo: GitRepo, ref: ByteString, commit: Oid): Oid | undefined {
  const [match, rival] = matchingRefs(repo, expandShorthand(repo, ref));
  if (!match) throw new ReelError("unknown-revision", `No such ref: '${ref}'`);
  if (rival) throw new ReelError("ambiguous-revision", `Ambiguous refname: '${ref}'`);
  const reflog = repo.refs.readReflog(repo.refs.follow(match.name).name);
  const logged = new Set([reflog[0]?.from ?? ZERO_OID, ...reflog.map(({ to }) => to)]);
  const tips = [...logged].filter((oid) => oid !== ZERO_OID && repo.objects.header(oid)?.type === "commit");
  if (tips.length === 0 && repo.objects.header(match.oid)?.type === "commit") tips.push(match.oid);
  const [base, second] = graphOf(repo).mergeBases(commit, ...tips);
  return base && !second && tips.includes(base) ? base : undefined;
}
