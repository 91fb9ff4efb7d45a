import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Settings } from "../../../web/engine/types.ts";
import {
  AECG,
  dicom,
  fileOf,
  MUSE,
  observation,
  outline,
  sourcesOf,
  textOf,
  workbookParts,
  zip,
} from "./fixtures.ts";

async function read(content: string | Uint8Array, settings?: Settings) {
  const [source] = await sourcesOf([fileOf("anything.bin", content)], settings);
  if (source?.type !== "samples") throw new Error(JSON.stringify(source));
  return { ...source.input, samples: (source.input.samples as Float32Array[]).map((lead) => [...lead]) };
}

describe("clinical documents", () => {
  it("reads the rhythm of an aECG, in any encoding", async () => {
    for (const content of [AECG, Buffer.from(AECG, "utf16le")]) {
      expect(await read(content)).toMatchObject({
        rateHz: 500,
        unit: "uV",
        leads: ["aVR", "II"],
        samples: [
          [10, 15, 0],
          [12.5, 12.5, 12.5],
        ],
        startTime: "2002-11-22T09:10:00",
        deviceVerdict: "A & B",
        warnings: [],
      });
    }
  });

  it("reads the rhythm of a MUSE file, and takes the user's unit", async () => {
    expect(await read(MUSE)).toMatchObject({
      rateHz: 250,
      samples: [[5, -10, 750]],
      unit: "uV",
      deviceVerdict: "Auffällig",
    });
    expect((await read(MUSE, { unit: "mV" })).unit).toBe("mV");
  });

  it("reads a DICOM waveform with its padding", async () => {
    expect(await read(dicom())).toMatchObject({
      rateHz: 500,
      leads: ["I", "II"],
      samples: [
        [Number.NaN, 10, 15],
        [50, 100, -150],
      ],
    });
  });

  it("reads FHIR: errors, interleaved leads, split leads, seconds for milliseconds", async () => {
    const json = (...pieces: object[]) => JSON.stringify(observation(...pieces));
    expect(await read(json({ data: "1 E 3", factor: 2 }))).toMatchObject({
      rateHz: 250,
      leads: ["II"],
      samples: [[3, Number.NaN, 7]],
    });
    expect((await read(json({ data: "1 2 3 4", dimensions: 2 }))).samples).toEqual([
      [2, 4],
      [3, 5],
    ]);
    expect(await read(json({ data: "1", period: 1 / 512 }, { data: "2", period: 1 / 512 }))).toMatchObject({
      samples: [[2, 3]],
      rateHz: 512,
      assumptions: [{ setting: "rate", value: "512" }],
    });
  });

  it("gives a result for each Observation of a Bundle, a bad one included", async () => {
    const entry = [{ data: "1 2" }, { data: "" }, { data: "3" }].map((piece) => ({
      resource: observation(piece),
    }));
    expect(await outline(fileOf("b", JSON.stringify({ resourceType: "Bundle", entry })))).toEqual([
      "b #1",
      "b #2: no-data",
      "b #3",
    ]);
  });

  it("reads what a cut-off document holds, and warns", async () => {
    const warnings = [{ code: "file-cut-off" }];
    expect(await read(AECG.slice(0, AECG.indexOf("-4")))).toMatchObject({ samples: [[10, 15]], warnings });
    expect(await read(dicom().subarray(0, -3))).toMatchObject({
      samples: [
        [Number.NaN, 10],
        [50, 100],
      ],
      warnings,
    });
  });

  it("refuses the rest by name", async () => {
    const laughs = '<!DOCTYPE a [<!ENTITY b "&b;&b;">]><HealthData>&b;</HealthData>';
    const files = {
      dicom: dicom(false),
      laughs,
      patient: '{"resourceType":"Patient"}',
      other: '{"a":1}',
      cut: '{"a":',
      deep: `<RestingECG>${"<a>".repeat(999)}`,
    };
    expect(await outline(...Object.entries(files).map(([name, content]) => fileOf(name, content)))).toEqual([
      "dicom: no-ecg",
      "laughs: unsupported-xml",
      "patient: no-ecg",
      "other: unsupported-json",
      "cut: file-damaged",
      "deep: limit-exceeded",
    ]);
  });

  it("turns a workbook's sheet of numbers into a table", async () => {
    const rows =
      '<row><c r="C1" t="s"><v>0</v></c></row><row><c s="1"><v>45322.5000125</v></c><c r="C2"><v>0.81200000000000006</v></c></row>';
    const sources = await sourcesOf([fileOf("w", await zip(workbookParts(rows)))]);
    expect(sources.map((source) => source.type === "file" && textOf(source.file))).toEqual([
      "\t\tRR\n2024-01-31T12:00:01.080\t\t0.812\n",
    ]);
  });

  it("ends every mangled document in even leads or a refusal", async () => {
    const seeds = [
      AECG,
      MUSE,
      dicom(),
      JSON.stringify(observation({ data: "1 2", dimensions: 2 })),
      await zip(workbookParts("<row><c><v>1</v></c></row>"), { level: 0 }),
    ];
    const edits = fc.array(
      fc.tuple(fc.nat(), fc.constantFrom(0, 1, 0x22, 0x2d, 0x39, 0x3c, 0x65, 0x7f, 0xff)),
      { maxLength: 4 },
    );
    const property = fc.asyncProperty(
      fc.constantFrom(...seeds),
      edits,
      fc.nat(3000),
      async (seed, changes, length) => {
        const bytes = Buffer.from(seed);
        for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
        const sources = await sourcesOf([fileOf("m", bytes.subarray(0, length))]);
        expect(sources.length).toBeGreaterThan(0);
        for (const source of sources) {
          if (source.type === "refusal") expect(source.error.message).not.toContain("Reading stopped");
          if (source.type !== "samples") continue;
          expect(new Set((source.input.samples as Float32Array[]).map((lead) => lead.length)).size).toBe(1);
          expect(source.input.rateHz).toBeGreaterThan(0);
        }
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 1500 });
  });
});
