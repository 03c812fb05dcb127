// Draws time against the number of renamed files, on logarithmic axes.
export interface Series {
  readonly name: string;
  readonly colour: string;
  readonly points: readonly { readonly files: number; readonly seconds: number }[];
}

const [WIDTH, HEIGHT] = [640, 380];
const [LEFT, RIGHT, TOP, BOTTOM] = [70, 540, 50, 320];
const SECONDS = [0.1, 1, 10, 100, 1000];

function scale(value: number, low: number, high: number, from: number, to: number): number {
  return Math.round(from + ((to - from) * Math.log(value / low)) / Math.log(high / low));
}

function text(x: number, y: number, anchor: string, content: string, colour = "#333"): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${colour}">${content}</text>`;
}

export function plot(series: readonly Series[]): string {
  const counts = [...new Set(series.flatMap(({ points }) => points.map(({ files }) => files)))];
  const xOf = (files: number): number => scale(files, Math.min(...counts), Math.max(...counts), LEFT + 30, RIGHT);
  const yOf = (seconds: number): number => scale(seconds, Math.min(...SECONDS), Math.max(...SECONDS), BOTTOM, TOP);
  const axes = [
    ...SECONDS.flatMap((seconds) => [
      `<path d="M${LEFT} ${yOf(seconds)}H${RIGHT}" stroke="#ddd"/>`,
      text(LEFT - 8, yOf(seconds) + 4, "end", `${seconds} s`),
    ]),
    ...counts.map((files) => text(xOf(files), BOTTOM + 20, "middle", files.toLocaleString("en"))),
    text((LEFT + RIGHT) / 2, BOTTOM + 44, "middle", "Files renamed and changed"),
  ];
  const lines = series.flatMap(({ name, colour, points }) => {
    const dots = points.map(({ files, seconds }) => ({ x: xOf(files), y: yOf(seconds) }));
    return [
      `<polyline points="${dots.map(({ x, y }) => `${x},${y}`).join(" ")}" fill="none" stroke="${colour}" stroke-width="2"/>`,
      ...dots.map(({ x, y }) => `<circle cx="${x}" cy="${y}" r="3" fill="${colour}"/>`),
      text(RIGHT + 10, (dots.at(-1)?.y ?? 0) + 4, "start", name, colour),
    ];
  });
  const title = "Time to find renames in workload A";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="14">`,
    `<title>${title}</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    text(LEFT, 28, "start", title),
    ...axes,
    ...lines,
    "</svg>\n",
  ].join("\n");
}
