// What the bundles of the executables leave out or replace.
import type { Plugin } from "esbuild";

/** LevelDB's addon stays in its package. package.json pins that package, so that it fits the bundled JavaScript. */
export const installedAddon: Plugin = {
  name: "installed-addon",
  setup({ onLoad }) {
    const directory = `require("node:path").dirname(require.resolve("classic-level/package.json"))`;
    onLoad({ filter: /classic-level.binding\.js$/ }, () => ({
      contents: `module.exports = require("node-gyp-build")(${directory});`,
    }));
  },
};

/** A bundle has `require` already, and node:module would load Node's whole ES module loader to make another. */
export const ownRequire: Plugin = {
  name: "own-require",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:module$/ }, ({ path }) => ({ path, namespace: "own-require" }));
    onLoad({ filter: /./, namespace: "own-require" }, () => ({
      contents: "export const createRequire = () => bundleRequire;",
    }));
  },
};

/** Leaves out Gitlet, `--patch`, and every other command and library call. The launcher knows when that will do. */
export function onlyCommand(name: string): Plugin {
  return {
    name: "only-command",
    setup({ onResolve }) {
      onResolve(
        { filter: /^\.\.\/commands\/|^\.\/calls\/|\/hunks\/choose\.js$|\/gitlet\/main\.js$/ },
        ({ path, kind }) =>
          kind === "dynamic-import" && !path.endsWith(`/${name}.js`) && !path.includes(`/${name}/`)
            ? { path, external: true }
            : undefined,
      );
    },
  };
}
