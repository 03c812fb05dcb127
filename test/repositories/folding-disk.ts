// Makes a work tree behave, for reel, as on macOS: a name finds its file in any case and any normal form.
import { createRequire } from "node:module";
import { onTestFinished } from "vitest";

const fs = createRequire(import.meta.url)("node:fs");
const { readdirSync, existsSync } = fs;
const fold = (name) => name.normalize("NFC").toLowerCase();
const CALLS = [
  "lstat",
  "stat",
  "exists",
  "access",
  "readFile",
  "readlink",
  "readdir",
  "open",
  "mkdir",
  "unlink",
  "rmdir",
];

export function foldNamesIn({ root }) {
  const resolve = (path, { keepsLastName = false } = {}) => {
    const text = String(path);
    if (!text.startsWith(`${root}/`) || text.startsWith(`${root}/.git/`)) return path;
    const names = text.slice(root.length + 1).split("/");
    return names.reduce((directory, name, place) => {
      const isListed = existsSync(`${directory}/.`) && !(keepsLastName && place === names.length - 1);
      return `${directory}/${(isListed && readdirSync(directory).find((other) => fold(other) === fold(name))) || name}`;
    }, root);
  };
  const replace = (call, make) => {
    const original = fs[`${call}Sync`];
    fs[`${call}Sync`] = make(original);
    onTestFinished(() => {
      fs[`${call}Sync`] = original;
    });
  };
  for (const call of CALLS)
    replace(
      call,
      (original) =>
        (path, ...rest) =>
          original(resolve(path), ...rest),
    );
  replace("symlink", (original) => (target, path) => original(target, resolve(path)));
  replace("rename", (original) => (from, to) => {
    const source = resolve(from);
    original(source, resolve(to, { keepsLastName: resolve(to) === source }));
  });
}

export function pretendPlatform(value) {
  const original = Object.getOwnPropertyDescriptor(process, "platform");
  Object.defineProperty(process, "platform", { value });
  onTestFinished(() => Object.defineProperty(process, "platform", original));
}
