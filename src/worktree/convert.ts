import { type ByteString, fromBuffer, toBuffer } from "../bytes.js";
import { ReelError, unsupported } from "../errors.js";
import { hashObject } from "../git/objects/hash.js";
import type { RepoPath } from "../git/paths.js";
import type { Repository } from "../git/repository.js";
import type { Attributes, AttributeValues } from "./attributes.js";
import { type Filter, findFilter, runFilter } from "./filter.js";
import { type EndingRule, endingRules, endingsToRepository, endingsToWorkTree } from "./line-endings.js";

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
    private readonly repo: Repository,
    private readonly attributes: Attributes,
  ) {
    this.endingRuleFor = endingRules(repo.config);
  }

  /** Whether the file and its blob are the same bytes, whatever those are. */
  isVerbatim(path: RepoPath): boolean {
    const { filter, encoding, endings, expandsId } = this.conversionOf(path);
    return !filter && !encoding && !endings && !expandsId;
  }

  /** `indexedContent` gives the path's blob in the index, if asked. `core.safecrlf` speaks only when `storing`. */
  toRepository(
    path: RepoPath,
    data: Buffer,
    indexedContent: () => Buffer | undefined,
    options: { storing?: boolean } = {},
  ): Buffer {
    const { filter, endings, expandsId } = this.supportedConversionOf(path);
    let content = filter ? runFilter(this.repo, filter, "clean", path, data) : data;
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
    const { filter, endings, expandsId } = this.supportedConversionOf(path);
    let content = expandsId && data.includes("$Id") ? expandId(data) : data;
    if (endings) content = endingsToWorkTree(content, endings);
    return filter ? runFilter(this.repo, filter, "smudge", path, content) : content;
  }

  private conversionOf(path: RepoPath): Conversion {
    const values = this.attributes.getAmong(path, CONVERTING_ATTRIBUTES);
    const filter = values.get("filter");
    const encoding = values.get("working-tree-encoding");
    return {
      filter: typeof filter === "string" ? findFilter(this.repo, filter) : undefined,
      encoding: typeof encoding === "string" && !/^utf-?8$/i.test(encoding) ? encoding : undefined,
      endings: this.endingRuleFor(values),
      expandsId: values.get("ident") === true,
    };
  }

  private supportedConversionOf(path: RepoPath): Conversion {
    const conversion = this.conversionOf(path);
    if (conversion.encoding) throw unsupported(`working-tree-encoding=${conversion.encoding} (for '${path}')`);
    return conversion;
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
