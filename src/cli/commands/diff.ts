import { defineCommand } from "../command.js";

export const command = defineCommand({ usage: ["diff"], example: "reel diff", options: {}, async run() {} });
