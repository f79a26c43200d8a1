/** Telling our files from others that have the same suffix. */

export function isElfBinary(start: string): boolean {
  return start.startsWith("\x7fELF");
}

/** A project lists one path a line, some of them of source files. Only the first word of a line counts. */
export function isProjectList(text: string): boolean {
  const entries = text
    .split(/\r\n?|\n/)
    .map((line) => /^\s*([^\s%]\S*)/.exec(line)?.[1] ?? "")
    .filter(Boolean);
  const isSource = (entry: string) => /(\.(mlf|bel|elf|thm|quy|lf)|sources\.cfg)$/.test(entry);
  return entries.every((entry) => !/[=#[]/.test(entry)) && entries.some(isSource);
}
