// The changes as a CSV file, and the command that applies it. Users' text stays text in both.
"use strict";

const AT_RISK = new RegExp(`^(?:${desk.at_risk})$`, "is");

function csvCell(value) {
  if (typeof value === "number") return String(value);
  const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
  const text = AT_RISK.test(value) ? `=${quoted(value)}` : value;
  return /[",;\t\r\n]/.test(text) ? quoted(text) : text;
}

/** With a byte order mark, without which Excel assumes a code page. */
function changesCsv(changes) {
  const rows = [["change", "id", "value"], ...changes.map(({ change, id, value }) => [change, id, value])];
  return `\ufeff${rows.map((row) => `${row.map(csvCell).join(",")}\r\n`).join("")}`;
}

/** Other changes get another name: a browser would save them as "… (1).csv", and the command would apply the old file. */
function changesFileName(csv) {
  const hash = [...csv].reduce((hash, letter) => Math.imul(hash ^ letter.codePointAt(0), 0x01000193), 0x811c9dc5);
  return `changes-${data.date}-${(hash >>> 0).toString(16).padStart(8, "0")}.csv`;
}

const SHELLS = {
  sh: {
    quote: (text) => `'${text.replaceAll("'", "'\\''")}'`,
    atHome: (word) => `~/${word}`,
  },
  powershell: {
    quote: (text) => `'${text.replace(/['\u2018-\u201b]/g, "$&$&")}'`, // it takes curly quotes for straight ones
    atHome: (word) => `(Join-Path $HOME ${word})`,
  },
};

function pathWord(path, shell) {
  if (/^~[/\\]./.test(path)) return shell.atHome(pathWord(path.slice(2), shell));
  const text = path.startsWith("-") ? `./${path}` : path; // or it would be a flag
  return /^(?!\d)[\w./][\w./:-]*$/.test(text) ? text : shell.quote(text);
}

function replanCommand({ config, output, folder, shell }, at, fileName) {
  const word = (path) => pathWord(path, SHELLS[shell]);
  return [
    "wasteroute replan",
    config && word(config),
    `--date ${data.date}`,
    at && `--at ${at}`,
    `--changes ${word(folder ? `${folder.replace(/[/\\]$/, "")}/${fileName}` : fileName)}`,
    output && `--output ${word(output)}`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** The output that this page lies in. Empty if it was mailed or is served. */
function outputOfPage() {
  const ending = `/reports/${data.date}.html`;
  if (location.protocol !== "file:" || !location.pathname.endsWith(ending)) return "";
  try {
    const path = decodeURIComponent(location.pathname.slice(0, -ending.length));
    return location.host ? `//${location.host}${path}` : path.replace(/^\/(?=[A-Za-z]:)/, "");
  } catch {
    return ""; // a path that is not UTF-8
  }
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
