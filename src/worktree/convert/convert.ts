import { type ByteString, fromBuffer, toBuffer } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { hashObject } from "../../git/objects/hash.js";
import type { RepoPath } from "../../git/paths.js";
import type { GitRepo } from "../../git/repository.js";
import type { Attributes, AttributeValues } from "../rules/attributes.js";
import { fromUtf8, isListed, markRuleBrokenBy, toUtf8 } from "./encoding.js";
import { type Filter, findFilter, gather, runFilter, streamSmudged } from "./filter.js";
import type { Sink, Source } from "./filter-process.js";
import { type EndingRule, endingRules, endingsToRepository, endingsToWorkTree, keepsEndings } from "./line-endings.js";

interface Conversion {
  readonly filter: Filter | undefined;
  readonly encoding: ByteString | undefined;
  readonly endings: EndingRule | undefined;
  readonly expandsId: boolean;
}

const CONVERTING_ATTRIBUTES = ["text", "eol", "crlf", "filter", "ident", "working-tree-encoding"];

/** Turns a regular file's content into its blob's, and back. */
export class Converter {
  private readonly endingRuleFor: (attributes: AttributeValues) => EndingRule | undefined;

  constructor(
    private readonly repo: GitRepo,
    private readonly attributes: Attributes,
  ) {
    this.endingRuleFor = endingRules(repo.config);
  }

  /** Whether the file and its blob are the same bytes, whatever those are. */
  isVerbatim(path: RepoPath): boolean {
    const { filter, encoding, endings, expandsId } = this.conversionOf(path);
    return !filter && !encoding && !endings && !expandsId;
  }

  /** Whether a checkout writes the blob's own bytes, whatever those are. */
  checksOutVerbatim(path: RepoPath): boolean {
    const { filter, encoding, endings, expandsId } = this.conversionOf(path);
    return !filter && !encoding && !endings?.checksOutCrlf && !expandsId;
  }

  /** Whether this content would be stored as it is. It reads only as far as it must, and holds none of it. */
  storesVerbatim(path: RepoPath, chunks: Iterable<Buffer>): boolean {
    const { filter, encoding, endings, expandsId } = this.conversionOf(path);
    return !filter && !encoding && !expandsId && (!endings || keepsEndings(chunks, endings));
  }

  /** `indexedContent` gives the path's blob in the index, if asked. `core.safecrlf` speaks only when `storing`. */
  toRepository(
    path: RepoPath,
    data: Buffer | Source,
    indexedContent: () => Buffer | undefined,
    options: { storing?: boolean } = {},
  ): Buffer {
    const { filter, encoding, endings, expandsId } = this.conversionOf(path);
    let content = filter ? runFilter(this.repo, filter, "clean", path, data) : gather(data);
    if (encoding && content.length > 0) content = this.decode(path, content, encoding, options.storing);
    if (endings)
      content = endingsToRepository(
        content,
        endings,
        indexedContent,
        options.storing ? this.lossReporter(path) : undefined,
      );
    if (expandsId && content.includes("$Id:"))
      content = toBuffer(fromBuffer(content).replace(/\$Id:[^$\n]*\$/g, "$$Id$$"));
    return content;
  }

  toWorkTree(path: RepoPath, data: Buffer): Buffer {
    const { filter, content } = this.unsmudged(path, data);
    return filter ? runFilter(this.repo, filter, "smudge", path, content) : content;
  }

  /** Like `toWorkTree`, in pieces where a filter gives pieces. */
  streamToWorkTree(path: RepoPath, data: Buffer, take: Sink): void {
    const { filter, content } = this.unsmudged(path, data);
    if (filter) streamSmudged(this.repo, filter, path, content, take);
    else take(content);
  }

  private unsmudged(path: RepoPath, data: Buffer): { filter: Filter | undefined; content: Buffer } {
    const { filter, encoding, endings, expandsId } = this.conversionOf(path);
    let content = expandsId && data.includes("$Id") ? expandId(data) : data;
    if (endings) content = endingsToWorkTree(content, endings);
    if (encoding && content.length > 0) content = this.encode(path, content, encoding);
    return { filter, content };
  }

  private conversionOf(path: RepoPath): Conversion {
    const values = this.attributes.getAmong(path, CONVERTING_ATTRIBUTES);
    const filter = values.get("filter");
    const encoding = values.get("working-tree-encoding");
    if (encoding === true)
      throw new ReelError("bad-config", `the working-tree-encoding of '${path}' names no encoding`);
    return {
      filter: typeof filter === "string" ? findFilter(this.repo, filter) : undefined,
      encoding: typeof encoding === "string" && !/^(?:utf-?8)?$/i.test(encoding) ? encoding : undefined,
      endings: this.endingRuleFor(values),
      expandsId: values.get("ident") === true,
    };
  }

  /** What is not in its encoding is never stored. A command that only looks takes it as it is. */
  private decode(path: RepoPath, data: Buffer, encoding: ByteString, storing = false): Buffer {
    const brokenRule = markRuleBrokenBy(data, encoding);
    const decoded = brokenRule ? undefined : toUtf8(data, encoding);
    let problem = brokenRule
      ? `BOM is ${brokenRule} in '${path}' if encoded as ${encoding}`
      : `failed to encode '${path}' from ${encoding} to UTF-8`;
    if (decoded) {
      const checked = this.repo.config.get("core.checkRoundtripEncoding") ?? "SHIFT-JIS";
      if (!storing || !isListed(encoding, checked) || fromUtf8(decoded, encoding)?.equals(data)) return decoded;
      problem = `encoding '${path}' from ${encoding} to UTF-8 and back is not the same`;
    }
    const hint = "Make the file and its working-tree-encoding attribute agree.";
    if (storing) throw new ReelError("filter-failed", problem, { paths: [path], hint });
    this.repo.environment.warn(problem);
    return data;
  }

  private encode(path: RepoPath, data: Buffer, encoding: ByteString): Buffer {
    const encoded = fromUtf8(data, encoding);
    if (!encoded) this.repo.environment.warn(`failed to encode '${path}' from UTF-8 to ${encoding}`);
    return encoded ?? data;
  }

  private lossReporter(path: RepoPath): ((ending: "CRLF" | "LF") => void) | undefined {
    const safety = this.repo.config.getBooleanOr("core.safecrlf", "warn") ?? "warn";
    if (safety === false) return undefined;
    return (ending) => {
      const replacement = `be replaced by ${ending === "LF" ? "CRLF" : "LF"}`;
      if (safety === true) {
        const hint = "Make the file's line endings agree with the settings, or set core.safecrlf to warn.";
        throw new ReelError("filter-failed", `${ending} would ${replacement} in ${path}`, { paths: [path], hint });
      }
      this.repo.environment.warn(
        `in the working copy of '${path}', ${ending} will ${replacement} the next time Git touches it`,
      );
    };
  }
}

/** An id with spaces inside belongs to another version-control system, and stays. */
function expandId(blob: Buffer): Buffer {
  const id = hashObject("blob", blob);
  return toBuffer(fromBuffer(blob).replace(/\$Id(?:: ?[^$\n ]* ?)?\$/g, () => `$Id: ${id} $`));
}
