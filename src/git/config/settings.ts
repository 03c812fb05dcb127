// Settings that come from `-c` and the environment rather than from a file.
import type { ByteString } from "../../bytes.js";
import { ReelError } from "../../errors.js";
import { type Environment, type Setting, splitSetting } from "../../system/environment.js";
import { canonicalName, checkName } from "./syntax.js";

const QUOTED = String.raw`'[^']*'(?:\\['!]'[^']*')*`;

/** Weakest first, with canonical names. */
export function commandSettings({ variables, settings }: Environment): Setting[] {
  const all = [
    ...counted(variables),
    ...inherited(variables.GIT_CONFIG_PARAMETERS ?? ""),
    ...settings.map(splitSetting),
  ];
  for (const [name] of all) checkName(name);
  return all.map(([name, value]) => [canonicalName(name), value]);
}

function counted(variables: Environment["variables"]): Setting[] {
  const count = variables.GIT_CONFIG_COUNT ?? "";
  if (!/^\d*$/.test(count)) throw new ReelError("bad-config", "bogus count in GIT_CONFIG_COUNT");
  const required = (part: "key" | "value", index: number): ByteString => {
    const name = `GIT_CONFIG_${part.toUpperCase()}_${index}`;
    const value = variables[name];
    if (value === undefined) throw new ReelError("bad-config", `missing config ${part} ${name}`);
    return value;
  };
  const settings: Setting[] = [];
  for (let index = 0; index < Number(count); index++) settings.push([required("key", index), required("value", index)]);
  return settings;
}

/** Reads both `'name'='value'` and the older `'name=value'`. */
function inherited(text: ByteString): Setting[] {
  const settings: Setting[] = [];
  if (text === "") return settings;
  const parameter = new RegExp(`(${QUOTED})(?:(=)(${QUOTED})?)?(?:[ \t\n]+|$)`, "y");
  const unquote = (word: ByteString): ByteString => word.slice(1, -1).replace(/'\\(['!])'/g, "$1");
  while (parameter.lastIndex < text.length) {
    const [, name, equals, value] = parameter.exec(text) ?? [];
    if (name === undefined) throw new ReelError("bad-config", "bogus format in GIT_CONFIG_PARAMETERS");
    settings.push(equals ? [unquote(name), value === undefined ? null : unquote(value)] : splitSetting(unquote(name)));
  }
  return settings;
}
