/** Leaves room for a suffix within the 255 bytes of a file name, at up to four bytes a character. */
const LONGEST_STEM = 56;

/** A recording's name without folders, extension, or characters that a file system or a shell treats specially. */
export function fileStem(recordingName: string): string {
  const base = recordingName.replace(/^.*[/\\]/s, "").replace(/(.)\.[a-z][a-z0-9]{0,5}$/i, "$1");
  const safe = base.replace(/[^\p{L}\p{M}\p{N} ._-]+/gu, "_").replace(/^[ .-]+/, "");
  const characters = [...safe];
  // Names of one batch tend to differ at their ends, so a long one loses its middle.
  if (characters.length > LONGEST_STEM) characters.splice(LONGEST_STEM / 2, characters.length - LONGEST_STEM);
  return characters.join("") || "recording";
}
