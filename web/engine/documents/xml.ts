/** XML through a streaming parser that never loads a DTD or expands an entity of the document's own. */
import { Parser } from "saxen";
import { overLimit } from "./files.ts";

const MAX_ELEMENTS = 2_000_000;
const MAX_DEPTH = 200;

export type Attributes = Record<string, string>;

export interface XmlHandlers {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

const localName = (name: string) => name.slice(name.indexOf(":") + 1);

/** Names come without their prefix. Returns false if the document breaks off or is malformed. */
export function scanXml(xml: string, handlers: XmlHandlers): boolean {
  const parser = new Parser();
  let sound = true;
  parser.on("openTag", (name, attributesOf, decode) => {
    const attributes: Attributes = Object.create(null);
    for (const [key, value] of Object.entries(attributesOf() || {}))
      attributes[localName(key)] = decode(value);
    handlers.open?.(localName(name), attributes);
  });
  parser.on("closeTag", (name) => handlers.close?.(localName(name)));
  parser.on("text", (text, decode) => handlers.text?.(decode(text)));
  parser.on("cdata", (text) => handlers.text?.(text));
  parser.on("error", () => {
    sound = false;
  });
  parser.parse(xml);
  return sound;
}

export class XmlElement {
  readonly name: string;
  readonly attributes: Attributes;
  readonly children: XmlElement[] = [];
  text = "";

  constructor(name: string, attributes: Attributes) {
    this.name = name;
    this.attributes = attributes;
  }

  /** The elements at a path of names, such as "component/series". */
  all(path: string): XmlElement[] {
    return path
      .split("/")
      .reduce<XmlElement[]>(
        (found, name) => found.flatMap((one) => one.children.filter((child) => child.name === name)),
        [this],
      );
  }

  /** The elements of a name at any depth. */
  descendants(name: string): XmlElement[] {
    return this.children.flatMap((child) => [
      ...(child.name === name ? [child] : []),
      ...child.descendants(name),
    ]);
  }

  textAt(path: string): string {
    return this.all(path)[0]?.text.trim() ?? "";
  }

  attributeAt(path: string, attribute: string): string | undefined {
    return this.all(path)[0]?.attributes[attribute];
  }
}

/** The document's node, with as much below it as could be read. */
export function parseXml(xml: string): { document: XmlElement; whole: boolean } {
  const document = new XmlElement("", {});
  const path = [document];
  let count = 0;
  // Text that the end of the file cuts short is only reported when a tag follows it.
  const cutInText = xml.lastIndexOf("<") < xml.lastIndexOf(">") && !xml.trimEnd().endsWith(">");
  const sound = scanXml(
    cutInText
      ? `${xml.slice(0, Math.max(xml.lastIndexOf(" "), xml.lastIndexOf("\n"), xml.lastIndexOf(">") + 1))}<cut/>`
      : xml,
    {
      open(name, attributes) {
        if (++count > MAX_ELEMENTS) throw overLimit("XML elements", MAX_ELEMENTS);
        if (path.length > MAX_DEPTH) throw overLimit("levels of XML", MAX_DEPTH);
        const element = new XmlElement(name, attributes);
        path.at(-1)?.children.push(element);
        path.push(element);
      },
      text(text) {
        const element = path.at(-1);
        if (element) element.text += text;
      },
      close: () => void path.pop(),
    },
  );
  return { document, whole: sound && path.length === 1 };
}
