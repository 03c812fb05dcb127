// Turns a list of objects into a pack, a batch at a time, so that memory does not grow with their content.
import { ReelError } from "../../../errors.js";
import { WorkerPool } from "../../../kernels/workers.js";
import { type Monitor, report } from "../../../progress.js";
import type { Config } from "../../config/config.js";
import type { ObjectStore } from "../../objects/store.js";
import { type Encoded, type OutputOptions, PackOutput } from "./output.js";
import { type Item, type PackContents, planPack } from "./plan.js";
import { type Candidate, DeltaSearch, MAX_SEARCHED_SIZE, type SearchOutput, searchJob } from "./search.js";

export interface PackSettings {
  readonly window: number;
  readonly depth: number;
  /** Zero for as many as there are cores. */
  readonly threads: number;
  readonly level: number;
  readonly reusesDeltas: boolean;
}

export interface BuildOptions extends PackSettings, OutputOptions {
  readonly monitor?: Monitor | undefined;
}

/** Objects of one type that one thread searches in order. */
interface Segment {
  readonly items: Item[];
  weight: number;
}

const MAX_DEPTH = 4095;
/** Work is counted in bytes of content, plus this for each object. */
const OBJECT_WEIGHT = 2000;
/** A segment ends at the first new path past this weight, since no delta crosses the cut. */
const SEGMENT_WEIGHT = 8 << 20;
const MAX_SEGMENT_WEIGHT = 256 << 20;
const BATCH_WEIGHT = 384 << 20;

export function packSettings(
  config: Config,
  given: { window?: number | undefined; depth?: number | undefined; reusesDeltas?: boolean } = {},
): PackSettings {
  const level = config.getInteger("pack.compression") ?? config.getInteger("core.compression") ?? -1;
  if (level < -1 || level > 9) throw new ReelError("bad-config", `bad pack compression level ${level}`);
  return {
    window: Math.max(given.window ?? config.getInteger("pack.window") ?? 10, 0),
    depth: Math.min(Math.max(given.depth ?? config.getInteger("pack.depth") ?? 50, 0), MAX_DEPTH),
    threads: Math.max(config.getInteger("pack.threads") ?? 0, 0),
    level,
    reusesDeltas: given.reusesDeltas ?? true,
  };
}

/** The last chunk is the pack's checksum. */
export async function* buildPack(
  store: ObjectStore,
  contents: PackContents,
  options: BuildOptions,
): AsyncGenerator<Buffer> {
  const total = contents.objects.length;
  const output = new PackOutput(store, total, options);
  const pool = new WorkerPool("packs");
  try {
    for (const batch of batchesOf(segmentsOf(planPack(store, contents, options)))) {
      const found = await search(store, pool, batch, options, (searched) =>
        report(options.monitor, "Packing objects", output.written + searched, total),
      );
      for (const segment of batch) {
        const result = found.get(segment);
        for (const [place, item] of segment.items.entries()) {
          for (const chunk of output.writeFamily(item, result && encodedAt(result, segment, place))) yield chunk;
        }
        if (found.size === 0) report(options.monitor, "Packing objects", output.written, total);
      }
    }
    yield* output.finish();
  } finally {
    pool.close();
  }
}

function segmentsOf(items: readonly Item[]): Segment[] {
  const segments: Segment[] = [];
  let segment: Segment = { items: [], weight: 0 };
  let previous: Item | undefined;
  for (const item of items) {
    const isSamePath = previous?.pathHash === item.pathHash && item.type !== "commit";
    if (
      previous?.type !== item.type ||
      Math.max(previous.size, item.size) > MAX_SEARCHED_SIZE ||
      segment.weight > (isSamePath ? MAX_SEGMENT_WEIGHT : SEGMENT_WEIGHT)
    ) {
      segment = { items: [], weight: 0 };
      segments.push(segment);
    }
    segment.items.push(item);
    segment.weight += item.size + OBJECT_WEIGHT;
    previous = item;
  }
  return segments;
}

function* batchesOf(segments: readonly Segment[]): Generator<Segment[]> {
  let batch: Segment[] = [];
  let weight = 0;
  for (const segment of segments) {
    batch.push(segment);
    weight += segment.weight;
    if (weight < BATCH_WEIGHT) continue;
    yield batch;
    batch = [];
    weight = 0;
  }
  yield batch;
}

async function search(
  store: ObjectStore,
  pool: WorkerPool,
  batch: readonly Segment[],
  options: BuildOptions,
  onProgress: (searched: number) => void,
): Promise<Map<Segment, SearchOutput>> {
  const { window, level, threads } = options;
  const found = new Map<Segment, SearchOutput>();
  // The heaviest first, so that the threads end together.
  const segments = batch.filter(({ items }) => needsSearch(items, options)).sort((a, b) => b.weight - a.weight);
  if (segments.length === 0) return found;
  const tasks = segments.map(({ items }) => items.map((item) => candidateOf(item, options)));
  const input = { directory: store.directory, storeOptions: store.options, window, level, tasks };
  const worthwhile = Math.floor(segments.reduce((total, { weight }) => total + weight, 0) / SEGMENT_WEIGHT);
  let searched = 0;
  await pool.run(searchJob, {
    input,
    tasks: tasks.length,
    // Other threads cannot see objects that await a flush.
    workers: store.hasPending ? 0 : Math.min(worthwhile, threads > 0 ? threads - 1 : worthwhile),
    startHere: () => new DeltaSearch(store, input),
    onOutput: (output, task) => {
      found.set(segments[task] as Segment, output);
      searched += output.bases.length;
      onProgress(searched);
    },
  });
  return found;
}

function searchedIn({ stored }: Item, { reusesDeltas }: PackSettings): number {
  return reusesDeltas && stored?.entry.type && stored.layout.hasDeltas ? stored.layout.number : 0;
}

function needsSearch(items: readonly Item[], settings: PackSettings): boolean {
  const [first] = items;
  if (!first || first.size > MAX_SEARCHED_SIZE) return false;
  const pack = searchedIn(first, settings);
  return pack === 0 || items.some((item) => searchedIn(item, settings) !== pack);
}

function candidateOf(item: Item, settings: PackSettings): Candidate {
  const { oid, size, height, stored, isBaseOnly } = item;
  return {
    oid,
    size,
    maxDepth: settings.depth - height,
    searchedIn: searchedIn(item, settings),
    isStoredWhole: stored?.entry.type !== undefined,
    isBaseOnly,
  };
}

function encodedAt({ bases, sizes, ends, data }: SearchOutput, { items }: Segment, place: number): Encoded | undefined {
  const bytes = data.subarray(ends[place - 1] ?? 0, ends[place]);
  return bytes.length === 0 ? undefined : { base: items[bases[place] ?? -1], size: sizes[place] ?? 0, data: bytes };
}
