/** Excel workbooks, each sheet as tab-separated text for the core's reader of tables. */
import { AfscopeError } from "../error.ts";
import { decodeText, type Entry, limits, MemoryFile, overLimit, readDocument } from "./files.ts";
import type { SourceFile } from "./types.ts";
import { parseXml, scanXml } from "./xml.ts";

const MS_PER_DAY = 86_400_000;
/** Sheets with fewer rows of numbers are notes, if another has more. */
const FEWEST_ROWS = 10;

interface Workbook {
  strings: string[];
  /** By the index of a cell's style. */
  isDateStyle: boolean[];
  /** The day that serial number 0 stands for, as Unix time. */
  epochMs: number;
}

function sharedStrings(xml: string): string[] {
  const strings: string[] = [];
  let inText = false;
  let phonetic = false;
  scanXml(xml, {
    open(name) {
      if (name === "si") strings.push("");
      phonetic ||= name === "rPh";
      inText = name === "t" && !phonetic;
    },
    text(text) {
      if (inText) strings[strings.length - 1] += text;
    },
    close(name) {
      inText = false;
      phonetic &&= name !== "rPh";
    },
  });
  return strings;
}

function dateStyles(xml: string): boolean[] {
  const { document } = parseXml(xml);
  const codes = new Map(
    document
      .all("styleSheet/numFmts/numFmt")
      .map(({ attributes }) => [attributes.numFmtId, attributes.formatCode]),
  );
  return document.all("styleSheet/cellXfs/xf").map(({ attributes }) => {
    const id = Number(attributes.numFmtId);
    const code = codes.get(attributes.numFmtId)?.replace(/"[^"]*"|\\.|\[[^\]]*\]/g, "");
    return code === undefined ? (id >= 14 && id <= 22) || (id >= 45 && id <= 47) : /[dhsy]/i.test(code);
  });
}

/** A date with its time, a date alone, or a time alone. */
function stampOf(days: number, epochMs: number): string {
  const iso = new Date(epochMs + Math.round(days * MS_PER_DAY)).toJSON() ?? "";
  return days < 1 ? iso.slice(11, -1) : iso.slice(0, -1);
}

function cellText(raw: string, type: string | undefined, style: number, workbook: Workbook): string {
  if (type === "b") return raw === "1" ? "true" : "false";
  if (type !== undefined && type !== "n")
    return (type === "s" ? (workbook.strings[Number(raw)] ?? "") : raw).replace(/\s/g, " ");
  if (raw === "") return "";
  return workbook.isDateStyle[style] ? stampOf(Number(raw), workbook.epochMs) : String(Number(raw));
}

/** The 27 of "AB3". */
function columnOf(reference: string): number {
  return (
    [...reference.replace(/\d+$/, "")].reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) -
    1
  );
}

function readSheet(
  name: string,
  xml: string,
  workbook: Workbook,
): { file: SourceFile; rowsOfNumbers: number } {
  const file = new MemoryFile(name);
  const encoder = new TextEncoder();
  let pending = "";
  let row: string[] = [];
  let cell = { column: 0, type: undefined as string | undefined, style: 0, raw: "" };
  let inValue = false;
  let rowsOfNumbers = 0;
  const flush = () => {
    file.append(encoder.encode(pending));
    pending = "";
    if (file.size > limits.documentBytes) throw overLimit("MiB in a sheet", limits.documentBytes / 2 ** 20);
  };
  scanXml(xml, {
    open(tag, { r, t, s }) {
      if (tag === "c") cell = { column: r ? columnOf(r) : row.length, type: t, style: Number(s), raw: "" };
      inValue = tag === "v" || tag === "t";
    },
    text(text) {
      if (inValue) cell.raw += text;
    },
    close(tag) {
      inValue = false;
      if (tag === "c" && cell.raw !== "") {
        if (cell.column >= limits.channels) throw overLimit("columns", limits.channels);
        row[cell.column] = cellText(cell.raw, cell.type, cell.style, workbook);
      } else if (tag === "row") {
        if (row.some((text) => /^-?\d/.test(text))) rowsOfNumbers++;
        pending += `${row.join("\t")}\n`;
        row = [];
        if (pending.length > 2 ** 16) flush();
      }
    },
  });
  flush();
  return { file, rowsOfNumbers };
}

/** The sheets that hold numbers, in the workbook's order. */
export async function readWorkbook(name: string, entries: Entry[]): Promise<SourceFile[]> {
  const part = async (path: string) => {
    const entry = entries.find((one) => one.name === `${name}/${path}`);
    if (entry && entry.size > limits.documentBytes)
      throw overLimit("MiB in a sheet", limits.documentBytes / 2 ** 20);
    return entry ? decodeText(readDocument(await entry.open())) : "";
  };
  const book = parseXml(await part("xl/workbook.xml")).document;
  const links = parseXml(await part("xl/_rels/workbook.xml.rels")).document.all("Relationships/Relationship");
  const from1904 = ["1", "true"].includes(book.attributeAt("workbook/workbookPr", "date1904") ?? "");
  const workbook = {
    strings: sharedStrings(await part("xl/sharedStrings.xml")),
    isDateStyle: dateStyles(await part("xl/styles.xml")),
    epochMs: from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30),
  };

  const sheets = [];
  for (const sheet of book.all("workbook/sheets/sheet")) {
    const target = links.find((link) => link.attributes.Id === sheet.attributes.id)?.attributes.Target ?? "";
    sheets.push(
      readSheet(name, await part(target.startsWith("/") ? target.slice(1) : `xl/${target}`), workbook),
    );
  }
  const fewest = sheets.some((sheet) => sheet.rowsOfNumbers >= FEWEST_ROWS) ? FEWEST_ROWS : 1;
  const filled = sheets.filter((sheet) => sheet.rowsOfNumbers >= fewest).map((sheet) => sheet.file);
  if (filled.length > 0) return filled;
  throw new AfscopeError(
    "no-data",
    "No sheet of the workbook holds numbers. Put the samples or the RR intervals in a column.",
  );
}
