import { configure, type FileEntry, Reader, ZipReader } from "@zip.js/zip.js/lib/zip-core-native.js";
import { AfscopeError } from "../error.ts";
import { damaged, type Entry, limits, MemoryFile, overLimit, readBytes } from "./files.ts";
import type { SourceFile } from "./types.ts";
import { Budget } from "./unpack.ts";

// This already runs off the main thread, and a strict Content Security Policy forbids the library's workers.
configure({ useWebWorkers: false });

const STORED = 0;

class FileReader extends Reader<SourceFile> {
  readonly #file: SourceFile;

  constructor(file: SourceFile) {
    super(file);
    this.#file = file;
    this.size = file.size;
  }

  override async readUint8Array(offset: number, length: number): Promise<Uint8Array<ArrayBuffer>> {
    // Only the directory is ever read in one piece, by the size that the archive claims for it.
    if (length > limits.documentBytes) throw overLimit("files in an archive", limits.archiveEntries);
    return readBytes(this.#file, offset, length);
  }
}

/** A file that is stored without compression is read where it lies, whatever its size. */
function storedFile(name: string, archive: SourceFile, entry: FileEntry): SourceFile {
  const LOCAL_HEADER_BYTES = 30;
  const header = new DataView(readBytes(archive, entry.offset, LOCAL_HEADER_BYTES).buffer);
  const start = entry.offset + LOCAL_HEADER_BYTES + header.getUint16(26, true) + header.getUint16(28, true);
  const size = Math.max(0, Math.min(entry.compressedSize, archive.size - start));
  const read = (offset: number, target: Uint8Array) =>
    archive.read(start + offset, target.subarray(0, Math.max(0, size - offset)));
  return { name, size, read };
}

async function unpack(
  name: string,
  archive: SourceFile,
  entry: FileEntry,
  budget: Budget,
): Promise<SourceFile> {
  if (entry.encrypted) {
    throw new AfscopeError(
      "zip-encrypted",
      "The file is protected by a password. Unpack the ZIP yourself and open its files.",
    );
  }
  if (entry.compressionMethod === STORED && entry.uncompressedSize > limits.freeUnpackedBytes)
    return storedFile(name, archive, entry);
  budget.check(entry.uncompressedSize);
  const file = new MemoryFile(name);
  try {
    await entry.getData(budget.sink(file), { checkSignature: true });
  } catch (error) {
    if (error instanceof AfscopeError) throw error;
    if (![STORED, 8, 9].includes(entry.compressionMethod)) {
      throw new AfscopeError(
        "unsupported-archive",
        "The ZIP uses a rare kind of compression. Unpack it yourself and open its files.",
      );
    }
    throw damaged("This part of the ZIP cannot be unpacked");
  }
  return file;
}

/** The files of an archive, from its directory alone. Each is unpacked when it is opened. */
export async function listZip(name: string, archive: SourceFile, budget: Budget): Promise<Entry[]> {
  const entries: Entry[] = [];
  try {
    // Names are only shown and compared, never written to.
    const reader = new ZipReader(new FileReader(archive), { filenameValidation: "tolerant" });
    let count = 0;
    for await (const entry of reader.getEntriesGenerator()) {
      if (++count > limits.archiveEntries) throw overLimit("files in an archive", limits.archiveEntries);
      if (entry.directory) continue;
      const path = `${name}/${entry.filename.replaceAll("\\", "/")}`;
      // A file counts against the archive's budget once, however often it is unpacked.
      let isPaid = false;
      const open = async () => {
        const file = await unpack(path, archive, entry, isPaid ? new Budget(entry.uncompressedSize) : budget);
        isPaid = true;
        return file;
      };
      entries.push({ name: path, size: entry.uncompressedSize, inFolder: true, named: false, open });
    }
  } catch (error) {
    throw error instanceof AfscopeError ? error : damaged("The ZIP's directory cannot be read");
  }
  return entries;
}
