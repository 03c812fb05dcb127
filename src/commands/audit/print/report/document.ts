// The HTML file. Users' text enters it only as JSON, which the script shows as text.
import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import type { Report } from "../../../../audit/report/model.js";
import { type ByteString, fromText, toBuffer } from "../../../../bytes.js";
import { ReelError } from "../../../../errors.js";
import { readBytes } from "../../../../system/disk.js";
import { toJsonLine } from "../../../../terminal/log/operations.js";

/** A file that the build makes from page/. */
function built(name: string): ByteString {
  const content = readBytes(fromText(createRequire(import.meta.url).resolve(`#report/${name}`)));
  if (content === undefined) throw new ReelError("not-found", `this installation lacks the report's ${name}`);
  return content;
}

function allowed(source: ByteString): string {
  return `'sha256-${createHash("sha256").update(toBuffer(source)).digest("base64")}'`;
}

export function renderDocument(report: Report): ByteString {
  const [script, style] = [built("main.js"), built("style.css")];
  const policy = [
    "default-src 'none'",
    `script-src ${allowed(script)}`,
    `style-src ${allowed(style)}`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ];
  // Without a "<", nothing in the data can end its element or start a comment.
  const data = toJsonLine(report).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Audit report</title>
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript. It uses no network.</noscript>
<script type="application/json" id="report">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}
