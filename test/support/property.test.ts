import { expect, test } from "vitest";
import { forAll } from "./property.js";

test("a failing property is shrunk to the choices that make it fail", async () => {
  const failure = await forAll(20, (random) => {
    const letters = Array.from({ length: 200 }, () => random.pick(["", "a", "b", "c"])).join("");
    random.note(letters);
    expect(letters).not.toMatch(/b.*c/);
  }).catch((error) => error);
  expect(failure.message).toMatch(/^Failed with REEL_TEST_SEED=\d+ .*\nbc$/);
  expect(failure.cause.message).toContain("'bc'");
});

test("shrinking keeps to the fault that was found, and gives up a case that would never end", async () => {
  const failure = await forAll(1, (random) => {
    let sum = 0;
    while (sum < 50) sum += random.below(10);
    const bytes = random.bytes(50);
    if (bytes.every((byte) => byte === 0)) throw new Error("too plain");
    throw new Error("the fault");
  }).catch((error) => error);
  expect(failure.cause.message).toBe("the fault");
});
