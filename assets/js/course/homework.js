// A homework's page: keeps what the student enters, and hands it out as CSV. It knows no answer.

import { all, byId, element } from "../dom.js";
import { recall, remember } from "./memory.js";

/** What a spreadsheet would run as a formula gets a leading apostrophe, as in lodf_viz/model/display.py. */
function cell(text) {
  const isFormula = /^(\s*[=+\-@]|[\t\r])/.test(text) && !/^[+-]\d+([.,]\d+)? ?(°|%|MW)?$/.test(text);
  return `"${isFormula ? "'" : ""}${text.replaceAll('"', '""')}"`;
}

function answersAsCsv(variant) {
  const name = cell(byId("student").value.trim());
  const row = ({ dataset, value }) => [variant, dataset.question, cell(value.trim()), name].join(",");
  return ["variant,question,answer,name", ...all("[data-question]").map(row)].join("\r\n") + "\r\n";
}

function download(variant) {
  // Without the byte order mark, Excel misreads all letters beyond ASCII.
  const file = new Blob(["\ufeff", answersAsCsv(variant)], { type: "text/csv;charset=utf-8" });
  element("a", { href: URL.createObjectURL(file), download: `answers-${variant}.csv` }).click();
}

async function copy(variant) {
  try {
    await navigator.clipboard.writeText(answersAsCsv(variant));
    byId("handed-in").replaceChildren("Copied.");
  } catch {
    // A page that comes by plain HTTP, or in a frame, may not write to the clipboard.
    const text = element("textarea", { readonly: "", rows: 5, "aria-label": "Your answers" }, answersAsCsv(variant));
    byId("handed-in").replaceChildren("Copy this text: ", text);
    text.select();
  }
}

function connectSheet({ variant, fingerprint }) {
  const fields = all("input, select");
  const entered = recall(fingerprint) ?? [];
  fields.forEach((field, at) => (field.value = entered[at] ?? ""));
  document.addEventListener("input", () => remember(fingerprint, fields.map((field) => field.value)));
  byId("download").addEventListener("click", () => download(variant));
  byId("copy").addEventListener("click", () => copy(variant));
}

const sheet = JSON.parse(byId("page-data").textContent);
if (sheet) connectSheet(sheet);
