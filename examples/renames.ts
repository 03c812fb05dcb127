// Rename detection over files in memory.
import { detectRenames } from "git-reel";

export async function describeMoves(): Promise<string[]> {
  const recipe = "flour\nwater\nsalt\nyeast\nknead well\nbake for an hour\n";
  const before = { "bread.txt": recipe, "soup.txt": "leeks\n" };
  const after = { "baking/loaf.txt": `${recipe}let it cool\n`, "tea.txt": "leaves\n" };
  const renames = await detectRenames(before, after);
  return renames.map(({ from, path, similarity }) => `${from} -> ${path} (${similarity}%)`);
}
