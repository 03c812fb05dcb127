// Git's similarity rules in their plainest form, and files on which they are hard to get right.

/** Bucket to bytes. Content is a byte string. */
export function plainFingerprint(content, isBinary = content.slice(0, 8000).includes("\0")) {
  const bytes = isBinary ? content : content.replaceAll("\r\n", "\n");
  const counts = new Map();
  let [low, high, length] = [0, 0, 0];
  for (let at = 0; at < bytes.length; at++) {
    [low, high] = [(((low << 7) | (high >>> 25)) + bytes.charCodeAt(at)) | 0, (high << 7) | (low >>> 25)];
    if (++length < 64 && bytes[at] !== "\n" && at < bytes.length - 1) continue;
    const bucket = ((low + Math.imul(high, 97)) >>> 0) % 107927;
    counts.set(bucket, (counts.get(bucket) ?? 0) + length);
    [low, high, length] = [0, 0, 0];
  }
  return counts;
}

export function plainSample(content) {
  return { size: content.length, counts: plainFingerprint(content) };
}

export function plainScore(a, b, threshold = 0) {
  const larger = Math.max(a.size, b.size);
  if (larger === 0 || larger * (60000 - threshold) < Math.abs(a.size - b.size) * 60000) return 0;
  let overlap = 0;
  for (const [bucket, count] of a.counts) overlap += Math.min(count, b.counts.get(bucket) ?? 0);
  return Math.floor((overlap * 60000) / larger);
}

/** Meets every source in order, as Git does, and returns the slots that reach the threshold, best first. */
export function plainCandidates(sources, destination, threshold) {
  const merit = (slot) => (slot ? slot.score * 2 + Number(slot.sameName) : -1);
  const slots = [null, null, null, null];
  for (const [source, sample] of sources.entries()) {
    const next = {
      source,
      score: plainScore(sample, destination, threshold),
      sameName: sample.name === destination.name,
    };
    const merits = slots.map(merit);
    const worst = merits.indexOf(Math.min(...merits));
    if (merit(next) > merits[worst]) slots[worst] = next;
  }
  return slots.filter((slot) => slot?.score >= threshold).sort((a, b) => merit(b) - merit(a));
}

/**
 * Returns a maker of related files. Lines come from a small stock and are mostly of one length, so scores often tie.
 * Some files are binary, empty, repetitive or have CRLF. Every file that is not empty ends in a line feed.
 */
export function relatedFiles(random) {
  const stock = random.pick([6, 30, 400]);
  const uneven = random.chance(0.4);
  const line = () => {
    const number = random.below(stock);
    return `line ${String(number).padStart(3)}${uneven ? "x".repeat((number * 37) % 150) : ""}`;
  };
  const ancestors = Array.from({ length: 1 + random.below(4) }, () =>
    Array.from({ length: 2 + random.below(25) }, line),
  );
  return () => {
    if (random.chance(0.04)) return "";
    const lines = [...random.pick(ancestors)];
    for (let edits = random.pick([0, 1, 1, 2, 3, 9]); edits > 0; edits--) {
      lines.splice(random.below(lines.length), random.below(2), ...(random.chance(0.7) ? [line()] : []));
    }
    if (random.chance(0.06)) lines.push("\0");
    if (random.chance(0.06)) lines.push(...Array(20 + random.below(40)).fill("repeated"));
    const ending = random.chance(0.1) ? "\r\n" : "\n";
    return lines.map((text) => text + ending).join("");
  };
}
