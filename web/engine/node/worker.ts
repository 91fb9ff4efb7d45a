import { type MessagePort, parentPort } from "node:worker_threads";
import { serve } from "../worker/serve.ts";
import { filesAt, memoryFile } from "./files.ts";

const port = parentPort as MessagePort;
port.on(
  "message",
  serve(
    (response, transfer) => port.postMessage(response, transfer),
    (files) =>
      files.flatMap((file) =>
        "path" in file ? filesAt(file.path) : memoryFile(file.name, file.content as Uint8Array),
      ),
  ),
);
