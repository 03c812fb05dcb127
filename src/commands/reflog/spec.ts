import { defineSubcommands } from "../../spec/command.js";
import { LOG_OPTIONS } from "../../spec/shared/log.js";

export const spec = defineSubcommands({
  summary: "Show where a ref has been",
  example: "reel reflog -5 --date=relative main",
  forms: {
    "": { usage: ["reflog [show] [<log-options>] [<ref>]"], options: LOG_OPTIONS },
    show: { usage: [], options: LOG_OPTIONS },
  },
});
