// What the commands that make commits share.
import type { Notice } from "../../engine/api/notices.js";
import { listener, such } from "../../validate.js";
import { MONITOR } from "../command.js";
import { custom, flagless } from "../options.js";

export const NOTICES = { ...MONITOR, onNotice: flagless<(notice: Notice) => void>(listener) };

export const isMessage = such("a string or bytes", (value) => typeof value === "string" || value instanceof Uint8Array);

export const sign = custom<string | boolean>(
  { "gpg-sign": { short: "S", attached: "key", help: "sign commits; --no-gpg-sign overrides commit.gpgSign" } },
  {
    read: (args) => args.value("gpg-sign") || args.flag("gpg-sign"),
    write: (key) => [key === true ? "--gpg-sign" : key === false ? "--no-gpg-sign" : `--gpg-sign=${key}`],
    check: such("a key, true or false", (value) => typeof value === "string" || typeof value === "boolean"),
  },
);

export const MESSAGE_OPTIONS = {
  message: { short: "m", value: "message", help: "the message; each one given is a paragraph" },
  file: { short: "F", value: "file", help: "read the message from a file, or with - from standard input" },
} as const;
